//! The tables of times and ratios.

use anyhow::Result;
use quartet_benches::contender::Contender;
use quartet_benches::kernel::{Kernel, ROUNDS};
use quartet_benches::table::Table;
use quartet_benches::timing::{geometric_mean, interleaved_medians, processor, processor_time};

/// A contender's microseconds on each kernel.
struct Times {
    contender: Contender,
    micros: Vec<f64>,
}

pub(crate) fn print(contenders: &[Contender], kernels: &[Kernel], samples: u16) -> Result<()> {
    let pairs = contenders.iter().flat_map(|it| kernels.iter().map(|&kernel| (*it, kernel)));
    let mut jobs = pairs.map(|(it, kernel)| it.job(kernel, ROUNDS)).collect::<Result<Vec<_>>>()?;
    let medians = interleaved_medians(&mut jobs, samples, processor_time)?;
    let micros: Vec<f64> = medians.iter().map(|seconds| seconds * 1e6).collect();
    let all: Vec<Times> = (contenders.iter().zip(micros.chunks(kernels.len())))
        .map(|(&contender, micros)| Times { contender, micros: micros.into() })
        .collect();

    println!("{}\n{}", ratio_table(&all), time_table(&all, kernels));
    println!("Medians of {samples} interleaved runs of {ROUNDS} rounds on {}.", processor());
    Ok(())
}

fn ratio_table(all: &[Times]) -> Table {
    let (ours, peers): (Vec<_>, Vec<_>) = all.iter().partition(|it| it.contender.is_ours);
    let names = peers.iter().map(|peer| peer.contender.name);
    let mut table = Table::new(["Times as fast as"].into_iter().chain(names));
    for engine in ours {
        table.row(engine.contender.name, peers.iter().map(|peer| ratio(engine, peer)));
    }
    table
}

fn ratio(engine: &Times, peer: &Times) -> String {
    let ratio = geometric_mean(&peer.micros) / geometric_mean(&engine.micros);
    if ratio < 0.1 { format!("{ratio:.3}") } else { format!("{ratio:.2}") }
}

fn time_table(all: &[Times], kernels: &[Kernel]) -> Table {
    let names = kernels.iter().map(|kernel| kernel.name);
    let mut table = Table::new(["Microseconds"].into_iter().chain(names).chain(["Geometric mean"]));
    for Times { contender, micros } in all {
        let figures = micros.iter().copied().chain([geometric_mean(micros)]);
        table.row(contender.name, figures.map(|micros| format!("{micros:.0}")));
    }
    table
}
