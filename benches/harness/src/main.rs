//! Times each way of reading and writing one file: `bufr-bench FILE [PATH…]`.
//!
//! It prints `time PATH SECONDS` for a pass over the file, and `check PATH VALUES NUMBERS SUM`
//! for what that path read or wrote.

mod bare;
mod clock;
mod consume;

use std::hint::black_box;

use bufr_typed::{Decoder, Encoder, Message, Result, Sequence, messages};

use crate::bare::BareColumns;
use crate::clock::Clock;
use crate::consume::{Consumer, Fields, Produce, Tally};
use crate::types::{D307080, D309057, D310077, D312061, D340001, D340008, D340017};

#[allow(for_loops_over_fallibles, clippy::all)]
mod types {
    use bufr_typed::columns::{Reading, Writing};

    use crate::consume::{Consumer, Fields, Supply};

    bufr_typed::include_sequences!();
    include!(concat!(env!("OUT_DIR"), "/fields.rs"));
}

/// Several times the last-level cache of the processors that we measure on.
const LARGE_INPUT: usize = 256 << 20;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let file = std::fs::read(arguments.next().ok_or("usage: bufr-bench FILE [PATH…]")?)?;
    let clock = Clock { only: arguments.collect() };
    let first = messages(&file).next().ok_or("the file holds no message")??;
    println!("kernels {:?}", bufr_runtime::kernels::Level::current());
    untyped(&file, &clock)?;
    values(&file, &clock)?;
    if clock.only == ["values"] {
        return Ok(());
    }
    match first.descriptors().next() {
        Some(D310077::DESCRIPTOR) => typed::<D310077>(&file, &clock)?,
        Some(D340008::DESCRIPTOR) => typed::<D340008>(&file, &clock)?,
        Some(D340001::DESCRIPTOR) => typed::<D340001>(&file, &clock)?,
        Some(D312061::DESCRIPTOR) => typed::<D312061>(&file, &clock)?,
        Some(D309057::DESCRIPTOR) => typed::<D309057>(&file, &clock)?,
        Some(D307080::DESCRIPTOR) => typed::<D307080>(&file, &clock)?,
        Some(D340017::DESCRIPTOR) => {
            typed::<D340017>(&file, &clock)?;
            three_fields(&file, &clock)?;
        }
        _ => {}
    }
    Ok(())
}

#[inline(always)]
fn each(file: &[u8], mut job: impl FnMut(&Message<'_>) -> Result<()>) -> Result<()> {
    messages(black_box(file)).try_for_each(|message| job(&message?))
}

fn untyped(file: &[u8], clock: &Clock) -> Result<()> {
    let mut decoder = Decoder::new();
    let mut total = || {
        let (mut values, mut numbers, mut sum) = (0, 0, 0.0);
        each(file, |message| {
            let summary = decoder.read(message)?.summary();
            (values, numbers, sum) =
                (values + summary.values, numbers + summary.numbers, sum + summary.sum);
            Ok(())
        })
        .map(|()| (values, numbers, sum))
    };
    let (values, numbers, sum) = total()?;
    println!("check untyped {values} {numbers} {sum:e}");
    clock.time("untyped", 1, &mut || total().map(|total| _ = black_box(total)))
}

fn values(file: &[u8], clock: &Clock) -> Result<()> {
    fn each_double(file: &[u8], decoder: &mut Decoder, to: &mut impl Consumer) -> Result<()> {
        each(file, |message| {
            for value in decoder.read(message)?.values() {
                to.number(value.to_f64());
            }
            Ok(())
        })
    }
    let (decoder, produce) = (&mut Decoder::new(), &mut Produce::default());
    check("values", |tally| each_double(file, decoder, tally))?;
    clock.time("values", 1, &mut || each_double(file, decoder, produce))
}

fn three_fields(file: &[u8], clock: &Clock) -> Result<()> {
    let mut decoder = Decoder::new();
    clock.time("three-fields", 1, &mut || {
        each(file, |message| {
            for record in decoder.view::<D340017>(message)? {
                black_box((
                    record.position().latitude(),
                    record.position().longitude(),
                    record.sea_surface_height_anomaly(),
                ));
            }
            Ok(())
        })
    })
}

fn views<T: Sequence + Fields>(
    file: &[u8],
    decoder: &mut Decoder,
    to: &mut impl Consumer,
) -> Result<()> {
    each(file, |message| {
        decoder.view::<T>(message)?.for_each(|view| T::read_view(view, to));
        Ok(())
    })
}

fn columns<T: Sequence + Fields>(
    file: &[u8],
    decoder: &mut Decoder,
    to: &mut impl Consumer,
) -> Result<()> {
    each(file, |message| decoder.columns::<T>(message).map(|columns| T::read_columns(columns, to)))
}

fn check(path: &str, read: impl FnOnce(&mut Tally) -> Result<()>) -> Result<Tally> {
    let mut tally = Tally::default();
    read(&mut tally)?;
    println!("check {path} {} {} {:e}", tally.values, tally.numbers, tally.sum);
    Ok(tally)
}

fn typed<T: Sequence + Fields>(file: &[u8], clock: &Clock) -> Result<()> {
    let (decoder, produce) = (&mut Decoder::new(), &mut Produce::default());
    let all = messages(file).collect::<Result<Vec<_>>>()?;
    let is_compressed = all[0].header().is_compressed();

    check("view", |tally| views::<T>(file, decoder, tally))?;
    clock.time("view", 1, &mut || views::<T>(file, decoder, produce))?;
    clock.time("owned", 1, &mut || {
        each(file, |message| decoder.decode::<T>(message).map(|records| drop(black_box(records))))
    })?;
    let mut reused = Vec::new();
    clock.time("reused", 1, &mut || {
        each(file, |message| decoder.decode_into::<T>(message, black_box(&mut reused)))
    })?;
    let mut rewritten = Vec::new();
    for message in &all {
        decoder.decode_into(message, &mut reused)?;
        rewritten.extend(bufr_typed::encode(message.header(), &reused)?);
    }
    check("reused", |tally| views::<T>(&rewritten, decoder, tally))?;
    let kept = check("columns", |tally| columns::<T>(file, decoder, tally))?;
    if is_compressed {
        clock.time("columns", 1, &mut || columns::<T>(file, decoder, produce))?;
        let (bare, mut buffer) =
            (all.iter().map(BareColumns::locate).collect::<Result<Vec<_>>>()?, Vec::new());
        clock.time("bare", 1, &mut || {
            bare.iter().for_each(|message| message.unpack(&mut buffer));
            Ok(())
        })?;
    }
    if clock.wants("large") {
        let copies = LARGE_INPUT.div_ceil(file.len());
        let (large, read) =
            (file.repeat(copies), if is_compressed { columns::<T> } else { views::<T> });
        clock.time("large", copies, &mut || read(&large, decoder, produce))?;
    }

    let (encoder, mut written) = (&mut Encoder::new(), Vec::new());
    let records =
        all.iter().map(|message| decoder.decode(message)).collect::<Result<Vec<Vec<T>>>>()?;
    // What the allocator alone allows for new structs.
    clock.time("clone", 1, &mut || {
        records.iter().for_each(|records| drop(black_box(records.clone())));
        Ok(())
    })?;
    let mut from_structs = |out: &mut dyn FnMut(Vec<u8>)| {
        let mut pairs = all.iter().zip(&records);
        pairs.try_for_each(|(message, records)| {
            encoder.encode(message.header(), records).map(&mut *out)
        })
    };
    clock.time("encode", 1, &mut || from_structs(&mut |bytes| drop(black_box(bytes))))?;
    from_structs(&mut |bytes| written.extend(bytes))?;
    check("encode", |tally| views::<T>(&written, decoder, tally))?;

    let mut from_columns = |out: &mut dyn FnMut(Vec<u8>)| {
        let mut supply = kept.supply();
        all.iter().try_for_each(|message| {
            let (header, subsets) = (message.header(), message.subset_count());

            let bytes = encoder
                .encode_columns::<T>(header, subsets, |it| T::write_columns(it, &mut supply));

            bytes.map(&mut *out)
        })
    };
    clock.time("encode-columns", 1, &mut || from_columns(&mut |bytes| drop(black_box(bytes))))?;
    written.clear();
    from_columns(&mut |bytes| written.extend(bytes))?;
    check("encode-columns", |tally| views::<T>(&written, decoder, tally)).map(drop)
}
