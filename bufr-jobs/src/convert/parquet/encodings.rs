//! Parquet's ways of packing integers.

/// A bit-packed run with more groups of eight would need a longer header.
const MOST_GROUPS: usize = 63;

const DELTA_BLOCK: usize = 128;
const DELTA_MINIBLOCK: usize = 32;

pub fn bit_width(greatest: u64) -> u32 {
    u64::BITS - greatest.leading_zeros()
}

fn push_varint(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn push_zigzag(out: &mut Vec<u8>, number: i64) {
    push_varint(out, (number << 1 ^ number >> 63) as u64);
}

/// `count` times one value, as a run of the hybrid encoding.
pub fn push_run(out: &mut Vec<u8>, value: u32, count: usize, width: u32) {
    if count > 0 {
        push_varint(out, (count as u64) << 1);
        out.extend(value.to_le_bytes().into_iter().take(width.div_ceil(8) as usize));
    }
}

/// The hybrid of run-length encoding and bit packing. No padding is left at the end, so the results
/// of several calls can be joined.
pub fn push_hybrid<T: Copy + Eq + Into<u32>>(out: &mut Vec<u8>, values: &[T], width: u32) {
    let push_packed = |out: &mut Vec<u8>, values: &[T]| {
        for values in values.chunks(8 * MOST_GROUPS) {
            out.push((values.len() / 8 * 2 + 1) as u8);
            pack(out, values, width);
        }
    };
    let (mut written, mut at) = (0, 0);
    while let Some(group) = values[at..].first_chunk::<8>() {
        let same = [group[0]; 8];
        if *group != same {
            at += 8;
            continue;
        }
        let groups = values[at..].as_chunks::<8>().0;
        let mut end = at + 8 * groups.iter().take_while(|&group| *group == same).count();
        end += values[end..].iter().take_while(|&&value| value == group[0]).count();
        // A short run takes less room among packed values than its own header would.
        if written < at && (end - at) * (width as usize) < 32 {
            at += 8;
            continue;
        }
        push_packed(out, &values[written..at]);
        push_run(out, group[0].into(), end - at, width);
        (written, at) = (end, end);
    }
    push_packed(out, &values[written..at]);
    for run in values[at..].chunk_by(T::eq) {
        push_run(out, run[0].into(), run.len(), width);
    }
}

/// Whole groups of eight values, from the lowest bit up.
fn pack<T: Copy + Into<u32>>(out: &mut Vec<u8>, values: &[T], width: u32) {
    let (groups, start, size) = (values.as_chunks::<8>().0, out.len(), width as usize);
    out.resize(start + groups.len() * size + 32, 0);
    for (index, group) in groups.iter().enumerate() {
        let pair =
            |at: usize| u64::from(group[at].into()) | u64::from(group[at + 1].into()) << width;
        let out = &mut out[start + index * size..][..32];
        if width <= 16 {
            let half = |at| u128::from(pair(at) | pair(at + 2) << (2 * width));
            let (low, high) = (half(0), half(4));
            out[..16].copy_from_slice(&(low | high << (4 * width)).to_le_bytes());
        } else {
            let half = |at| u128::from(pair(at)) | u128::from(pair(at + 2)) << (2 * width);
            let (low, high) = (half(0), half(4));
            // With an odd width the second half starts in the middle of a byte.
            out[..16].copy_from_slice(&low.to_le_bytes());
            let high = if size % 2 == 1 { high << 4 | u128::from(out[size / 2]) } else { high };
            out[size / 2..][..16].copy_from_slice(&high.to_le_bytes());
        }
    }
    out.truncate(start + groups.len() * size);
}

/// `DELTA_BINARY_PACKED`, for integers that differ by less than 2³¹.
pub fn push_deltas(out: &mut Vec<u8>, values: &[u64]) {
    for number in [DELTA_BLOCK, DELTA_BLOCK / DELTA_MINIBLOCK, values.len()] {
        push_varint(out, number as u64);
    }
    push_zigzag(out, values.first().map_or(0, |&first| first as i64));
    for start in (1..values.len()).step_by(DELTA_BLOCK) {
        let block = &values[start..values.len().min(start + DELTA_BLOCK)];
        let mut deltas = [0_u32; DELTA_BLOCK];
        let used = &mut deltas[..block.len()];
        for ((delta, value), before) in used.iter_mut().zip(block).zip(&values[start - 1..]) {
            *delta = value.wrapping_sub(*before) as u32;
        }
        let least = used.iter().fold(i32::MAX, |least, &delta| least.min(delta as i32));
        used.iter_mut().for_each(|delta| *delta = delta.wrapping_sub(least as u32));
        push_zigzag(out, least.into());
        let widths = out.len();
        out.resize(widths + DELTA_BLOCK / DELTA_MINIBLOCK, 0);
        for (index, miniblock) in deltas.as_chunks::<DELTA_MINIBLOCK>().0.iter().enumerate() {
            let width = bit_width(miniblock.iter().fold(0, |all, delta| all | delta).into());
            out[widths + index] = width as u8;
            pack(out, miniblock, width);
        }
    }
}
