//! Times the ways of making rows of one file: `bufr-bench-tables FILE [PATH…]`.
//!
//! It prints as `bufr-bench` does, and `count PATH N` for the rows of a pass over the file.

mod clock;

use std::hint::black_box;

use bufr_typed::arrow::arrow_array::Array;
use bufr_typed::arrow::arrow_array::cast::AsArray;
use bufr_typed::arrow::arrow_schema::DataType;
use bufr_typed::arrow::{self, Options};
use bufr_typed::kinds::Surface;
use bufr_typed::{Decoder, Result, messages};

use crate::clock::Clock;

/// The file is repeated to this many values, as it is for earth2bufr.
const VALUES: u64 = 4_000_000;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let file = std::fs::read(arguments.next().ok_or("usage: bufr-bench-tables FILE [PATH…]")?)?;
    let clock = Clock { only: arguments.collect() };
    if clock.wants("arrow") {
        to_arrow(&file, &clock)?;
    }
    let mut warm = Decoder::new();
    if clock.wants("surface") {
        println!("count surface {}", surface_reports(&file, &mut warm)?);
        clock.time("surface", 1, &mut || surface_reports(&file, &mut warm).map(drop))?;
    }
    clock.time("surface-cold", 1, &mut || surface_reports(&file, &mut Decoder::new()).map(drop))?;
    Ok(())
}

fn to_arrow(file: &[u8], clock: &Clock) -> Result<()> {
    let (mut decoder, mut values) = (Decoder::new(), 0);
    for message in messages(file) {
        values += decoder.read(&message?)?.summary().values;
    }
    let copies = (VALUES / values.max(1)).max(1) as usize;
    let input = file.repeat(copies);
    let batch = arrow::read(&input, Options::new())?;
    println!("count arrow {}", batch.num_rows() / copies);
    let bytes: usize = batch.columns().iter().map(|column| filled_bytes(column)).sum();
    drop(batch);
    clock.time("arrow", copies, &mut || {
        arrow::read(&input, Options::new()).map(|batch| drop(black_box(batch)))
    })?;
    // The time to merely get as much new memory, with huge pages, and to fill it.
    clock.time("arrow-floor", copies, &mut || {
        let mut memory = memmap2::MmapMut::map_anon(bytes.next_multiple_of(2 << 20))?;
        #[cfg(target_os = "linux")]
        let _ = memory.advise(memmap2::Advice::HugePage);
        black_box(&mut memory[..bytes]).fill(1);
        Ok(())
    })
}

/// The size of the numbers in the columns that have any.
fn filled_bytes(array: &dyn Array) -> usize {
    match array.data_type() {
        DataType::Struct(_) => array.as_struct().columns().iter().map(|it| filled_bytes(it)).sum(),
        DataType::List(_) => filled_bytes(array.as_list::<i32>().values()),
        _ if array.null_count() == array.len() => 0,
        other => array.len() * other.primitive_width().unwrap_or(0),
    }
}

fn surface_reports(file: &[u8], decoder: &mut Decoder) -> Result<usize> {
    messages(file).map(|message| Ok(black_box(decoder.decode::<Surface>(&message?)?).len())).sum()
}
