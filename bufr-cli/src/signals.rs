//! Leaving no unfinished file when a signal ends the program.

use std::io::{self, IsTerminal};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

use crate::terminal::write_line;

pub fn remove_unfinished_files_on_exit() {
    // Under `nohup`, which takes standard error off the terminal, a hang-up has to stay ignored.
    let hang_up = io::stderr().is_terminal().then_some(SIGHUP);
    let wanted = [SIGINT, SIGTERM, SIGXFSZ].into_iter().chain(hang_up);
    let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
    std::thread::spawn(move || {
        // Once SIGXFSZ is caught, a write beyond the size limit fails like any other.
        let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) else { return };
        bufr_jobs::output::remove_unfinished(|removed| {
            if removed > 0 {
                write_line("bufr: interrupted; the unfinished output was removed");
            }
            // Dying of the signal tells a calling script to stop too.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        });
    });
}
