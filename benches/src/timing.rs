//! Timing on a noisy machine.

use std::time::{Duration, Instant};

use anyhow::Result;

/// The median time of each job. They take turns, so that a busy spell slows them all alike.
pub fn interleaved_medians<J>(jobs: &mut [J], samples: u16) -> Result<Vec<Duration>>
where
    J: FnMut() -> Result<()>,
{
    let mut times = vec![Vec::new(); jobs.len()];
    for _ in 0..samples.max(1) {
        for (job, times) in jobs.iter_mut().zip(&mut times) {
            let start = Instant::now();
            job()?;
            times.push(start.elapsed());
        }
    }
    Ok(times.into_iter().map(median).collect())
}

fn median(mut times: Vec<Duration>) -> Duration {
    let middle = times.len() / 2;
    *times.select_nth_unstable(middle).1
}

/// The geometric mean.
pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// The processor's name, where the system tells it.
pub fn processor() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    name.map_or(std::env::consts::ARCH, |(_, name)| name.trim()).to_owned()
}
