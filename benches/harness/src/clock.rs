//! Timing a job, and printing the result for `benches/run`.

use std::time::Duration;

use bufr_typed::Result;
use cpu_time::ThreadTime;

/// Rounds are short, so that the fastest was undisturbed by the rest of the machine.
const ROUND: Duration = Duration::from_millis(1);
const TOTAL: Duration = Duration::from_millis(400);

pub struct Clock {
    /// The paths to time; all if empty.
    pub only: Vec<String>,
}

impl Clock {
    pub fn wants(&self, path: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|wanted| wanted == path)
    }

    /// Prints the CPU seconds that one call of `job` takes in the fastest round, over `copies`.
    pub fn time(
        &self,
        path: &str,
        copies: usize,
        job: &mut dyn FnMut() -> Result<()>,
    ) -> Result<()> {
        if !self.wants(path) {
            return Ok(());
        }
        job()?;
        let (start, mut best, mut rounds) = (ThreadTime::now(), f64::INFINITY, 0);
        let mut calls = 1_u32;
        while rounds < 3 || start.elapsed() < TOTAL {
            let round = ThreadTime::now();
            (0..calls).try_for_each(|_| job())?;
            let elapsed = round.elapsed();
            if elapsed < ROUND {
                calls *= 2;
            } else {
                best = best.min(elapsed.as_secs_f64() / f64::from(calls));
                rounds += 1;
            }
        }
        println!("time {path} {:e}", best / copies as f64);
        Ok(())
    }
}
