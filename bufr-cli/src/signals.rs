//! Leaving no unfinished file when a signal ends the program.

use std::fs;
use std::process::Command;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

use crate::terminal::write_line;

pub fn remove_unfinished_files_on_exit() {
    // Under `nohup` a hang-up has to stay ignored.
    let hang_up = (!is_hang_up_ignored()).then_some(SIGHUP);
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

/// Asking the system directly takes `unsafe`. Linux has the answer in a file, and elsewhere a child
/// process, which inherits it, can try the signal on itself.
fn is_hang_up_ignored() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask >> (SIGHUP - 1) & 1 == 1,
        None => Command::new("/bin/sh")
            .args(["-c", "kill -HUP $$"])
            .status()
            .is_ok_and(|it| it.success()),
    }
}
