//! The loops that move values from a data section to the stores.

use std::fmt::Write as _;
use std::hint::select_unpredictable;
use std::ops::Range;

use bufr_runtime::index::{Slot, Source};
use bufr_runtime::layout::Kind;
use bufr_runtime::{Coding, Decimal, kernels};

use super::plan::{Number, Run, Single, Target};
use super::store::{Level, Store, TO_INTEGER, set};
use crate::lookup::{Cell, Reader};
use crate::tables::Tables;
use crate::tabular::words;

/// How many columns of a replication are unpacked before they are turned into rows: a cache line.
const TURNED: usize = 8;

/// Reads a run wherever it is pending in uncompressed `bytes`, a column at a time.
pub(super) fn gather(run: &mut Run, bytes: &[u8], stores: &mut [Store]) {
    let (Some(&(_, first)), Some(&(_, last))) = (run.pending.first(), run.pending.last()) else {
        return;
    };
    let range = first as usize..last as usize + 1;
    let is_dense = range.len() == run.pending.len();
    for &Number { offset, coding, store } in &run.numbers {
        let read = reader(bytes, offset.bits, coding);
        let power = Decimal::new(1, -coding.scale.abs()).to_f64();
        if is_dense {
            let out = stores[store].overwrite(range.clone());
            out.iter_mut().zip(&run.pending).for_each(|(out, &(bit, _))| *out = read(bit));
            rescale(out, coding.scale, power);
        } else {
            let out = stores[store].update(range.clone());
            for &(bit, index) in &run.pending {
                let mut value = [read(bit)];
                rescale(&mut value, coding.scale, power);
                out[(index - first) as usize] = value[0];
            }
        }
    }
    run.pending.clear();
}

/// Gives the digits at `offset` from a bit, plus [`TO_INTEGER`], or NaN. That takes integer
/// operations only, and leaves the rest to a loop that compiles to vector code.
#[inline(always)]
fn reader(bytes: &[u8], offset: u32, coding: Coding) -> impl Fn(u32) -> f64 {
    let missing = if coding.can_miss { coding.ones() } else { u64::MAX };
    let bias = TO_INTEGER.to_bits().wrapping_add_signed(coding.reference);
    // Runs have no long numbers, so a value lies within one word.
    let shift = 64 - u32::from(coding.width);
    move |bit| {
        let bit = (bit + offset) as usize;
        let word = bytes.get(bit / 8..bit / 8 + 8).and_then(|it| it.first_chunk());
        let raw = word.map_or(0, |&word| u64::from_be_bytes(word)) << (bit % 8) >> shift;
        f64::from_bits(select_unpredictable(raw == missing, f64::NAN.to_bits(), raw + bias))
    }
}

/// One operation on exact operands gives the nearest double.
#[inline(always)]
fn rescale(biased: &mut [f64], scale: i16, power: f64) {
    if scale > 0 {
        biased.iter_mut().for_each(|value| *value = (*value - TO_INTEGER) / power);
    } else {
        biased.iter_mut().for_each(|value| *value = (*value - TO_INTEGER) * power);
    }
}

/// Reads a run wherever it stands in the first subset of compressed data, for each of `range`.
pub(super) fn unpack(
    run: &Run,
    places: &[(u32, u32)],
    source: Source<'_>,
    range: Range<usize>,
    level: Level,
    stores: &mut [Store],
    scratch: &mut Vec<f64>,
) {
    let subsets = range.len();
    if places.is_empty() {
        return;
    }
    for &Number { offset, coding, store } in &run.numbers {
        let is_missing = |&(position, _): &(u32, u32)| {
            let head = source.head(position + offset.columns);
            head.width == 0 && coding.is_missing(head.base)
        };
        if places.iter().all(is_missing) {
            continue;
        }
        let unpack = |position: u32, out: &mut [f64]| {
            let head = source.head(position + offset.columns);
            if range.start == 0 {
                return kernels::unpack_f64(source.bytes, head, &coding, out);
            }
            let bit = head.bit + range.start as u32 * head.width;
            kernels::unpack_f64(source.bytes, &kernels::ColumnHead { bit, ..*head }, &coding, out);
        };
        let store = &mut stores[store];
        let out = if places.len() == level.stride {
            store.overwrite(level.start..level.len)
        } else {
            store.update(level.start..level.len)
        };
        if level.stride == 1 {
            unpack(places[0].0, out);
            continue;
        }
        if subsets == 1 {
            // The rows of an exploded subset repeat the values that stand outside their items.
            let (mut last, mut value) = (None, [0.0]);
            for &(position, index) in places {
                if last.replace(position) != Some(position) {
                    unpack(position, &mut value);
                }
                out[index as usize - level.start] = value[0];
            }
            continue;
        }
        scratch.resize(scratch.len().max(TURNED * subsets), 0.0);
        for group in places.chunks(TURNED) {
            for (&(position, _), out) in group.iter().zip(scratch.chunks_exact_mut(subsets)) {
                unpack(position, out);
            }
            let first = group[0].1 as usize - level.start;
            if places.len() == level.stride {
                let turn = match group.len() {
                    1 => turn::<1>,
                    2 => turn::<2>,
                    3 => turn::<3>,
                    4 => turn::<4>,
                    5 => turn::<5>,
                    6 => turn::<6>,
                    7 => turn::<7>,
                    _ => turn::<TURNED>,
                };
                turn(scratch, subsets, &mut out[first..], level.stride);
            } else {
                for (&(_, index), column) in group.iter().zip(scratch.chunks_exact(subsets)) {
                    let rows = out[index as usize - level.start..].iter_mut().step_by(level.stride);
                    rows.zip(column).for_each(|(out, &value)| *out = value);
                }
            }
        }
    }
}

/// Writes `N` columns of `subsets` values to the start of each row.
fn turn<const N: usize>(columns: &[f64], subsets: usize, rows: &mut [f64], stride: usize) {
    let columns: [&[f64]; N] = std::array::from_fn(|it| &columns[it * subsets..][..subsets]);
    for subset in 0..subsets {
        let row = &mut rows[subset * stride..][..N];
        row.iter_mut().zip(&columns).for_each(|(out, column)| *out = column[subset]);
    }
}

/// Reads one value for each of `indexes`, which has one for each subset from `first_subset` on.
pub(super) fn single(
    single: &mut Single,
    slot: Slot,
    indexes: impl Iterator<Item = usize>,
    first_subset: u32,
    source: Source<'_>,
    tables: &Tables,
    store: &mut Store,
) {
    let (mut last_text, mut last_number, mut span) = (None, None, None);
    for (index, subset) in indexes.zip(first_subset..) {
        if slot.kind == Kind::Text {
            if matches!(single.target, Target::Text) {
                let text = source.text(slot.position, slot.coding.width, subset);
                let is_repeated = subset > first_subset && source.column(slot.position).width == 0;
                if !is_repeated {
                    last_text = text.map(|text| store.add_text(|out| text.push_to(out)));
                }
                set(&mut store.spans, index, last_text);
            }
            continue;
        }
        let Some(number) = source.decimal(slot, subset) else { continue };
        if !matches!(single.target, Target::Text | Target::Words(..)) {
            put_number(&mut single.target, number, index, tables, store);
        } else if last_number.replace(number.digits()) == Some(number.digits()) {
            set(&mut store.spans, index, span);
        } else {
            put_number(&mut single.target, number, index, tables, store);
            span = store.spans[index];
        }
    }
}

/// Stores the row at which `reader` stands.
#[inline]
pub(super) fn cells(
    reader: &Reader<'_>,
    columns: &mut [(usize, Single)],
    index: usize,
    tables: &Tables,
    stores: &mut [Store],
) {
    for (column, Single { store, target, .. }) in columns {
        let store = &mut stores[*store];
        match reader.cells()[*column] {
            Cell::Missing => {}
            Cell::Exact(number) => put_number(target, number, index, tables, store),
            cell @ Cell::Float(_) if let Target::Converted(conversion) = *target => {
                store.overwrite(index..index + 1)[0] =
                    cell.converted(conversion).unwrap_or(f64::NAN);
            }
            Cell::Float(number) if matches!(target, Target::Number) => {
                store.overwrite(index..index + 1)[0] = number;
            }
            Cell::Float(number) => store.set_text(index, |out| _ = write!(out, "{number}")),
            Cell::Text(start, end) => {
                store.set_text(index, |out| out.push_str(reader.text(start, end)))
            }
            Cell::Time(time) => set(&mut store.longs, index, Some(time)),
        }
    }
}

#[inline]
fn put_number(
    target: &mut Target,
    number: Decimal,
    index: usize,
    tables: &Tables,
    store: &mut Store,
) {
    match target {
        Target::Number => store.overwrite(index..index + 1)[0] = number.to_f64(),
        Target::Converted(conversion) => {
            store.overwrite(index..index + 1)[0] = conversion.apply(number)
        }
        Target::Long => set(&mut store.longs, index, number.to_i64()),
        Target::Text => store.set_text(index, |out| _ = write!(out, "{number}")),
        Target::Words(leaf, known) => {
            let figure = number.to_i64().unwrap_or_default() as u64;
            if known.len() > 4096 {
                known.clear();
            }
            let look_up = || words(tables.code_table(leaf.descriptor), leaf, figure);
            store.set_text(index, |out| out.push_str(known.entry(figure).or_insert_with(look_up)));
        }
    }
}
