//! Times two peers on a file of documents that each end in a NUL. Only their own work is timed.
//!
//!     peers libsais DOCS
//!     peers genedex DOCS PATTERNS
//!
//! `peers table TEXT OUT` writes a suffix array, in 32 bits.

use std::io::{BufWriter, Write};
use std::time::Instant;
use std::{env, error::Error, fs, io};

use genedex::{FmIndexConfig, alphabet};
use libsais::{SuffixArrayConstruction, ThreadCount};

type Outcome = Result<(), Box<dyn Error>>;

fn main() -> Outcome {
    let args: Vec<String> = env::args().skip(1).collect();
    match args.as_slice() {
        [peer, docs] if peer == "libsais" => sort(&fs::read(docs)?),
        [peer, docs, patterns] if peer == "genedex" => {
            count(&fs::read(docs)?, &fs::read(patterns)?)
        }
        [peer, text, out] if peer == "table" => table(&fs::read(text)?, out),
        _ => Err("usage: peers libsais DOCS | peers genedex DOCS PATTERNS".into()),
    }
}

/// Builds the suffix array and the LCP array on two threads.
fn sort(text: &[u8]) -> Outcome {
    let threads = ThreadCount::fixed(2);
    let start = Instant::now();
    let sorted = SuffixArrayConstruction::for_text(text)
        .in_owned_buffer32()
        .multi_threaded(threads)
        .run()?;
    let permuted = sorted.plcp_construction().multi_threaded(threads).run()?;
    let lcp = permuted.lcp_construction().multi_threaded(threads).run()?;
    eprintln!("seconds {}", start.elapsed().as_secs_f64());
    drop(lcp);
    Ok(())
}

fn table(text: &[u8], out: &str) -> Outcome {
    let sorted = SuffixArrayConstruction::for_text(text)
        .in_owned_buffer32()
        .single_threaded()
        .run()?;
    let bytes: Vec<u8> = sorted
        .into_vec()
        .into_iter()
        .flat_map(i32::to_le_bytes)
        .collect();
    Ok(fs::write(out, bytes)?)
}

/// Prints each pattern's occurrences, and the best of three times for the batch.
fn count(docs: &[u8], patterns: &[u8]) -> Outcome {
    let texts = docs
        .split(|&byte| byte == 0)
        .filter(|text| !text.is_empty());
    let index = FmIndexConfig::<i32>::new()
        .lookup_table_depth(10)
        .construct_index(texts, alphabet::ascii_dna_iupac_as_dna_with_n());
    let queries: Vec<&[u8]> = patterns
        .split(|&byte| byte == b'\n')
        .filter(|line| !line.is_empty())
        .collect();
    let mut best = f64::INFINITY;
    let mut counts = Vec::new();
    for _ in 0..3 {
        let start = Instant::now();
        counts = index.count_many(queries.iter().copied()).collect();
        best = best.min(start.elapsed().as_secs_f64());
    }
    eprintln!("seconds {best}");
    let mut out = BufWriter::new(io::stdout());
    for count in counts {
        writeln!(out, "{count}")?;
    }
    Ok(())
}
