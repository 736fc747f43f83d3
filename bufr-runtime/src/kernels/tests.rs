//! Every kernel that this processor runs, and the model of AVX-512, against the reference.
//!
//! Inputs and outputs are allocated at their exact size, so that valgrind sees any overrun.

use super::level::Backend;
use super::portable::has_fraction;
use super::scaling::Scaling;
#[cfg(target_arch = "x86_64")]
use super::x86::{model, spans, vector};
use super::{ColumnHead, Level, Packed, Span, reference};
use crate::bits::{BitWriter, ones};
use crate::layout::{Kind, Layout, Leaf, Role};
use crate::{Coding, Decimal, Descriptor};

/// SplitMix64, for inputs that are the same on every run.
struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, bound: u64) -> u64 {
        self.next() % bound
    }

    fn pick<T: Copy, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.below(N as u64) as usize]
    }

    /// Mostly what tables hold, and sometimes either side of where the kernels give up.
    fn coding(&mut self, width: u32) -> Coding {
        let (usual, any) = (self.below(10) as i16 - 3, self.below(51) as i16 - 25);
        let (small, edge) = (self.below(2000) as i64 - 1000, (1 << 40) - self.below(3) as i64);
        let half = -(1 << (width - 1));
        Coding {
            width: width as u16,
            scale: self.pick([0, usual, usual, any]),
            reference: self.pick([0, 0, small, small, half, edge, -edge, -(1 << 55)]),
            can_miss: self.below(5) != 0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Kernels {
    Native(Backend),
    #[cfg(target_arch = "x86_64")]
    Avx512Model,
}

/// The kernels that take columns of `count` values.
fn kernels(count: usize) -> impl Iterator<Item = Kernels> {
    let native = backends().map(Kernels::Native);
    #[cfg(target_arch = "x86_64")]
    let native = native.chain((count >= 8).then_some(Kernels::Avx512Model));
    #[cfg(not(target_arch = "x86_64"))]
    let _ = count;
    native
}

fn backends() -> impl Iterator<Item = Backend> {
    Level::ALL.into_iter().filter(|&level| level <= Level::supported()).map(Backend::new)
}

macro_rules! call {
    ($kernels:expr, $name:ident($($argument:expr),*)) => {
        match $kernels {
            Kernels::Native(backend) => backend.$name($($argument),*),
            #[cfg(target_arch = "x86_64")]
            Kernels::Avx512Model => vector::$name(model::avx512(), $($argument),*),
        }
    };
}

fn bits_of(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}

fn check_unpack(column: Packed<'_>, coding: Coding, count: usize) {
    let mut values = vec![0.0; count];
    reference::unpack_f64(column, coding, &mut values);
    let head = ColumnHead { base: column.base, bit: column.bit as u32, width: column.width };
    for kernels in kernels(count) {
        let mut found = vec![0.123; count];
        call!(kernels, unpack_f64(column.bytes, &head, &coding, &mut found));
        if column.width == 0 {
            assert_eq!(bits_of(&found), bits_of(&values), "{kernels:?} {column:?} {coding:?}");
            found.fill(0.123);
            call!(kernels, fill_f64(column.base, &coding, &mut found));
        }
        assert_eq!(bits_of(&found), bits_of(&values), "{kernels:?} {column:?} {coding:?}");
    }
}

#[test]
fn a_column_worked_from_the_rule_unpacks() {
    // After three bits, increments of four: 0 to 15. The base 243 leaves 12 to all ones.
    let bytes = [&[0xe0, 0x24, 0x68, 0xac, 0xf1, 0x35, 0x79, 0xbd, 0xe0][..], &[0; 32]].concat();
    let head = ColumnHead { bit: 3, width: 4, base: 243 };
    let nan = f64::NAN;
    let expected =
        [-0.7, -0.6, -0.5, -0.4, -0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3, 0.4, nan, 0.6, 0.7, nan];
    for kernels in kernels(16) {
        let mut values = [0.0; 16];
        call!(kernels, unpack_f64(&bytes, &head, &Coding::new(8, 1, -250), &mut values));
        assert_eq!(bits_of(&values), bits_of(&expected), "{kernels:?}");
    }
}

#[test]
fn unpacking_agrees_for_every_width_offset_and_tail() {
    let mut random = Random(1);
    for (width, offset) in (0..64).flat_map(|width| (0..8).map(move |offset| (width, offset))) {
        for count in (0..=33).chain([60, 121]).filter(|&count| width < 32 || count % 8 == offset) {
            let field_width = random.pick([width, width, width + 3, width / 2, 32]).clamp(1, 63);
            let coding = random.coding(field_width);
            let gap = (random.next() & ones(width)).min(coding.ones());
            let any = random.next() & coding.ones();
            let base = random.pick([0, any, any, coding.ones() - gap]);

            let mut writer = BitWriter::default();
            let bit = offset + 8 * random.below(3) as usize;
            writer.put(ones(bit as u32), bit as u32);
            for _ in 0..count {
                let any = random.next() & ones(width);
                writer.put(random.pick([any, any, any, any, 0, gap, ones(width)]), width);
            }
            let slack = random.below(33) as usize;
            for slack in [slack * (count % 2), 40] {
                let bytes: Box<[u8]> = [writer.finish(), &vec![0xa5; slack]].concat().into();
                check_unpack(Packed { bytes: &bytes, bit, width, base }, coding, count);
            }
        }
    }
}

#[test]
fn unpacking_agrees_on_long_columns_and_beyond_the_data() {
    let mut random = Random(2);
    let bytes: Box<[u8]> = (0..4000).map(|_| random.next() as u8).collect();
    for (bit, width) in [(5, 1), (3, 13), (7, 29), (1, 35), (31_990, 9), (1 << 30, 9)] {
        check_unpack(Packed { bytes: &bytes, bit, width, base: 7 }, Coding::new(36, 2, -900), 1301);
    }
}

#[test]
fn two_factors_give_the_nearest_double_at_every_scale() {
    let mut random = Random(3);
    let column = Packed { bytes: &[], bit: 0, width: 1, base: 0 };
    for scale in -21..=21 {
        let Scaling { high, low, .. } = Scaling::new(&column, Coding::new(8, scale, 0)).unwrap();
        for index in 0..10_000 {
            let digits = if index < 2000 { index - 1000 } else { random.next() as i64 >> 22 };
            let value = (digits as f64).mul_add(high, digits as f64 * low);
            let nearest = Decimal::new(digits, scale).to_f64();
            assert_eq!(value.to_bits(), nearest.to_bits(), "{digits} at scale {scale}");
        }
    }
}

fn check_quantize(values: &[f64], coding: Coding) {
    let mut raws = vec![0; values.len()];
    let expected = reference::quantize(values, coding, &mut raws).map(|()| raws);
    for kernels in kernels(values.len()) {
        let mut raws = vec![u64::MAX; values.len()];
        let found = call!(kernels, quantize(values, coding, &mut raws)).map(|()| raws);
        assert_eq!(found, expected, "{kernels:?} {coding:?} {values:?}");
    }
}

#[test]
fn quantizing_agrees_on_ties_missing_values_and_the_first_fault() {
    let mut random = Random(4);
    for (width, count) in (1..64).flat_map(|width| (0..=25).map(move |count| (width, count))) {
        let coding = random.coding(width);
        let step = Decimal::new(1, coding.scale).to_f64();
        let missing = if coding.can_miss { f64::NAN } else { coding.to_f64(0) };
        let mut values: Box<[f64]> = (0..count)
            .map(|_| {
                let raw = random.below(coding.max_raw() + 1);
                let (exact, tie) = (coding.to_f64(raw), coding.to_f64(raw / 2) + step / 2.0);
                random.pick([exact, exact, tie, tie.next_up(), tie.next_down(), missing])
            })
            .collect();
        check_quantize(&values, coding);

        let (least, greatest) = (coding.to_f64(0), coding.to_f64(coding.max_raw()));
        let (below, above) = (least - step / 2.0, greatest + step / 2.0);
        let doubtful =
            [below, below.next_up(), above, above.next_down(), -0.0, f64::NAN, -f64::NAN];
        let wrong = [least - step, greatest + step, 1e300, -1e300, f64::INFINITY, -9.1e15 * step];
        for value in [random.pick(doubtful), random.pick(wrong)].into_iter().take(count) {
            values[random.below(count as u64) as usize] = value;
            check_quantize(&values, coding);
        }
    }
}

#[test]
fn quantizing_rounds_half_away_from_zero() {
    let values =
        [-2.5, -1.5, -0.5, -0.499_999_999_999_999_94, 0.499_999_999_999_999_94, 0.5, 2.5, f64::NAN];
    for kernels in kernels(8) {
        let mut raws = [0; 8];
        assert_eq!(call!(kernels, quantize(&values, Coding::new(4, 0, -3), &mut raws)), Ok(()));
        assert_eq!(raws, [0, 1, 2, 3, 3, 4, 6, 15], "{kernels:?}");
    }
}

#[test]
fn packing_agrees_for_every_width_offset_and_tail() {
    let mut random = Random(5);
    for (width, spread) in (1..64).flat_map(|width| (0..=width).map(move |spread| (width, spread)))
    {
        for count in (0..=34).chain([120]).filter(|count| (count + spread) % 4 == width % 4) {
            let base = random.below(ones(width) - ones(spread) + 1);
            let missing_in_ten = random.pick([0, 0, 2, 9, 10]);
            let raws: Box<[u64]> = (0..count)
                .map(|_| match random.below(10) < missing_in_ten {
                    true => ones(width),
                    false => base + (random.next() & ones(spread)),
                })
                .collect();
            let offset = random.below(64) as u32;
            let surround = |pack: &dyn Fn(&mut BitWriter)| {
                let mut writer = BitWriter::default();
                writer.put(0xd6e8_feb8_6659_fd93 & ones(offset), offset);
                pack(&mut writer);
                writer.put(0b101, 3);
                (writer.position(), writer.finish().to_vec())
            };
            let can_miss = random.below(3) > 0;
            let expected = surround(&|writer| reference::pack(&raws, width, can_miss, writer));
            for backend in backends() {
                let found = surround(&|writer| backend.pack(&raws, width, can_miss, writer));
                assert_eq!(found, expected, "{backend:?} {width} bits {raws:?}");
            }
        }
    }
}

#[test]
fn a_column_worked_from_the_rule_packs() {
    for backend in backends() {
        let mut writer = BitWriter::default();
        // A range of 3 needs three bits, as 0b11 would be missing.
        backend.pack(&[5, 8, 1023, 6, 7, 5, 5, 8], 10, true, &mut writer);
        assert_eq!(
            writer.finish(),
            [0b0000_0001, 0b0100_0011, 0b0000_1111, 0b1001_0100, 0b0000_0011]
        );
    }
}

#[test]
fn sums_skip_what_is_missing() {
    let mut random = Random(6);
    for count in 0..100 {
        // Quarters add exactly, in any order.
        let values: Box<[f64]> = (0..count)
            .map(|_| {
                if random.below(3) == 0 { f64::NAN } else { random.below(999) as f64 / 4.0 - 99.0 }
            })
            .collect();
        let present = || values.iter().filter(|value| !value.is_nan());
        for kernels in kernels(count) {
            assert_eq!(call!(kernels, sum_present(&values)), (present().count(), present().sum()));
        }
    }
}

#[test]
fn presence_has_a_bit_for_each_value_that_is_not_missing() {
    let mut random = Random(8);
    for (count, round) in (0..=64).flat_map(|count| (0..8).map(move |round| (count, round))) {
        let word = [0, u64::MAX].get(round).copied().unwrap_or_else(|| random.next());
        let word = word.checked_shr(64 - count as u32).unwrap_or(0);
        let value = |bit| if word >> bit & 1 == 1 { -1.5 } else { f64::NAN };
        let values: Box<[f64]> = (0..count).map(value).collect();
        for kernels in kernels(count) {
            assert_eq!(call!(kernels, presence(&values)), word, "{kernels:?}, {count}");
        }
    }
}

#[test]
fn doubles_pack_as_their_raw_values_do_or_not_at_all() {
    let mut random = Random(7);
    for (width, count) in (1..64).flat_map(|width| (1..=20).map(move |count| (width, count))) {
        let (coding, needs_whole) = (random.coding(width), random.below(3) == 0);
        let usual = coding.to_f64(random.below(coding.max_raw() + 1));
        let other = random.pick([coding.to_f64(0), f64::NAN, usual + 0.25, 1e300, usual]);
        let mut values = vec![random.pick([usual, usual, other]); count];
        values[random.below(count as u64) as usize] = other;

        let (mut raws, mut expected) = (vec![0; count], BitWriter::default());
        let fits = reference::quantize(&values, coding, &mut raws).is_ok()
            && !(needs_whole && values.iter().any(|&value| has_fraction(value)));
        if fits {
            reference::pack(&raws, width, coding.can_miss, &mut expected);
        }
        for backend in backends() {
            let (mut scratch, mut found) = (vec![0; count], BitWriter::default());
            let is_done = backend.pack_f64(&values, coding, needs_whole, &mut scratch, &mut found);
            assert_eq!((is_done, found.finish()), (fits, expected.finish()), "{values:?}");
            assert!(!fits || scratch[0] == raws[0]);
        }
    }
}

#[test]
fn spans_give_each_number_exactly_at_every_width_offset_and_tail() {
    let mut random = Random(8);
    for (widest, len) in (1..=30).flat_map(|widest| (1..=18).map(move |len| (widest, len))) {
        let (mut layout, mut codings) = (Layout::default(), Vec::new());
        for index in 0..len + 2 {
            let narrower = 1 + random.below(widest) as u32;
            let width = random.pick([widest as u32, narrower]);
            let Coding { width, scale, reference, can_miss } = random.coding(width);
            let coding =
                Coding { width, scale: scale % 22, reference: reference % (1 << 41), can_miss };
            // The lanes after a span hold anything.
            let (kind, stored) = match index > len {
                true => (Kind::Text, Coding::bits(2040)),
                false => (Kind::Number, coding),
            };
            layout.add_leaf(Leaf::new(Descriptor::new(0, 1, 1), Role::Element, kind, stored));
            codings.push(coding);
        }
        assert_eq!(layout.fields().narrow_end(1), len + 1);

        let rounds = 1 + random.below(if len == 1 { 20 } else { 3 }) as u32;
        let bit = random.below(24) as u32;
        let all = || (0..rounds).flat_map(|_| &codings[1..=len as usize]);
        let (chosen, mut writer) = (random.below(all().count() as u64), BitWriter::default());
        writer.put(ones(bit), bit);
        // Few are present, as the order of additions does not matter for one or two.
        let (mut count, mut sum, mut size) = (0, 0.0, 0.0);
        for (index, &coding) in (0..).zip(all()) {
            let any = random.next() & coding.ones();
            let raw = if index == chosen || !coding.can_miss { any } else { coding.ones() };
            writer.put(raw, coding.width.into());
            if !coding.is_missing(raw) {
                (count, sum) = (count + 1, sum + coding.to_f64(raw));
                size += coding.to_f64(raw).abs();
            }
        }
        let spans = [Span { first: 1, end: len + 1, bit, rounds }];
        for slack in [0, random.below(33) as usize, 40] {
            let bytes: Box<[u8]> = [writer.finish(), &vec![0xa5; slack]].concat().into();
            let fields = layout.fields();
            let found = backends().map(|it| it.sum_spans(&bytes, fields, &spans));
            #[cfg(target_arch = "x86_64")]
            let found = found.chain([spans::sum_spans(model::avx512(), &bytes, fields, &spans)]);
            for (found_count, found_sum) in found {
                let tolerance = if count <= 2 { 0.0 } else { size * 1e-14 };
                assert_eq!(found_count, count, "{codings:?}");
                assert!((found_sum - sum).abs() <= tolerance, "{found_sum} {sum} {codings:?}");
            }
        }
    }
}

#[test]
fn a_level_is_named_and_never_forced_above_the_processor() {
    assert_eq!(" AVX-512".parse::<Level>().unwrap(), Level::Avx512);
    assert!("neon".parse::<Level>().unwrap_err().reason().contains("portable, avx2 or avx512"));
    let before = Level::current();
    for level in Level::ALL {
        assert_eq!(level.to_string().parse::<Level>().unwrap(), level);
        assert_eq!(
            (level.force(), Level::current()),
            (level.min(Level::supported()), level.force())
        );
    }
    before.force();
}
