//! Uncompressed numbers, each lane with a width and a scale of its own.

use super::vector::Simd;
use crate::kernels::scaling::TWO_52;
use crate::kernels::{FieldTable, Span, portable};

/// Loading from `8 - n` gives `n` lanes of all ones, and then zeros.
static FIRST_LANES: [u64; 16] = [!0, !0, !0, !0, !0, !0, !0, !0, 0, 0, 0, 0, 0, 0, 0, 0];
static LANE_NUMBERS: [u64; 8] = [0, 1, 2, 3, 4, 5, 6, 7];

/// A vector of each of the arrays of [`FieldTable`].
#[derive(Clone, Copy)]
struct Lanes<S: Simd> {
    /// In bits from the first lane.
    offsets: S::Vector,
    shifts: S::Vector,
    missing: S::Vector,
    biases: S::Vector,
    multipliers: S::Vector,
    divisors: S::Vector,
}

impl<S: Simd> Lanes<S> {
    /// The leaves from `first` on.
    #[inline(always)]
    fn side_by_side(simd: S, fields: &FieldTable, first: usize) -> Self {
        let lanes = first..first + S::LANES;
        let starts = &fields.starts[lanes.clone()];
        Self {
            offsets: simd.sub(simd.load(starts), simd.splat(starts[0])),
            shifts: simd.load(&fields.shifts[lanes.clone()]),
            missing: simd.load(&fields.missing[lanes.clone()]),
            biases: simd.load(&fields.biases[lanes.clone()]),
            multipliers: simd.load(&fields.multipliers[lanes.clone()]),
            divisors: simd.load(&fields.divisors[lanes]),
        }
    }

    /// One leaf in every lane.
    #[inline(always)]
    fn repeated(simd: S, fields: &FieldTable, leaf: usize) -> Self {
        Self {
            offsets: simd.mul_u32(simd.load(&LANE_NUMBERS), simd.splat(64 - fields.shifts[leaf])),
            shifts: simd.splat(fields.shifts[leaf]),
            missing: simd.splat(fields.missing[leaf]),
            biases: simd.splat_f64(fields.biases[leaf]),
            multipliers: simd.splat_f64(fields.multipliers[leaf]),
            divisors: simd.splat_f64(fields.divisors[leaf]),
        }
    }
}

struct Totals<S: Simd> {
    counts: S::Vector,
    sums: S::Vector,
}

impl<S: Simd> Totals<S> {
    /// Adds up to `count` numbers from `bit` on.
    #[inline(always)]
    fn add(&mut self, simd: S, lanes: Lanes<S>, bytes: &[u8], bit: usize, count: usize) {
        let offsets = simd.add(lanes.offsets, simd.splat(bit as u64 % 8));
        let window = &bytes[bit / 8..bit / 8 + S::GATHER_LENGTH];
        // SAFETY: the slice has just been cut to that length.
        let five = unsafe { simd.gather(window.as_ptr(), sources(simd, offsets)) };
        let above = simd.add(simd.and(offsets, simd.splat(7)), simd.splat(24));
        let raws = simd.shift_right(simd.shift_left(five, above), lanes.shifts);

        let digits = simd.sub_f64(simd.or(raws, simd.splat_f64(TWO_52)), lanes.biases);
        let values = simd.div_f64(simd.mul_f64(digits, lanes.multipliers), lanes.divisors);
        let wanted = simd.load(&FIRST_LANES[8 - count.min(8)..]);
        let present = simd.select(simd.same_bits(raws, lanes.missing), simd.splat(0), wanted);
        self.sums = simd.add_f64(self.sums, simd.and(values, present));
        self.counts = simd.sub(self.counts, present);
    }
}

/// Has each lane take the five bytes from its bit offset on, the first highest.
/// Those past the window are past the field too, and are shifted out.
#[inline(always)]
fn sources<S: Simd>(simd: S, offsets: S::Vector) -> S::Vector {
    let first = simd.shift_right(offsets, simd.splat(3));
    let low = simd.mul_u32(first, simd.splat(0x0101_0101));
    simd.add(simd.or(low, simd.shift_left(first, simd.splat(32))), simd.splat(0x0102_0304))
}

#[inline(always)]
pub fn sum_spans<S: Simd>(
    simd: S,
    bytes: &[u8],
    fields: &FieldTable,
    spans: &[Span],
) -> (usize, f64) {
    let (mut totals, mut rest) = (Totals { counts: simd.splat(0), sums: simd.splat(0) }, (0, 0.0));
    for span in spans {
        let (first, end, bit) = (span.first as usize, span.end as usize, span.bit as usize);
        let (rounds, round_bits) =
            (span.rounds as usize, fields.bits(span.first, span.end) as usize);
        if (bit + rounds * round_bits) / 8 + S::GATHER_LENGTH > bytes.len() {
            std::hint::cold_path();
            let (count, sum) = portable::sum_spans(bytes, fields, &[*span]);
            rest = (rest.0 + count, rest.1 + sum);
        } else if end == first + 1 {
            let (lanes, mut round) = (Lanes::repeated(simd, fields, first), 0);
            while round < rounds {
                totals.add(simd, lanes, bytes, bit + round * round_bits, rounds - round);
                round += S::LANES;
            }
        } else {
            let mut leaf = first;
            while leaf < end {
                let lanes = Lanes::side_by_side(simd, fields, leaf);
                let bit = bit + fields.bits(span.first, leaf as u32) as usize;
                for round in 0..rounds {
                    totals.add(simd, lanes, bytes, bit + round * round_bits, end - leaf);
                }
                leaf += S::LANES;
            }
        }
    }
    (simd.total(totals.counts) as usize + rest.0, simd.total_f64(totals.sums) + rest.1)
}
