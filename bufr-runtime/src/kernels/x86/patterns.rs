//! The shuffles that turn four packed increments into four doubles.
//!
//! A lane takes the bytes that hold its increment, lowest first, so that the increment lies 0 to 7
//! bits up. Rather than shift it down and mask it, one OR sets the rest of the low 48 bits, and an
//! exponent that gives the increment's lowest bit the value 1. The lane is then exactly the double
//! `filler + increment`, where `filler` is that OR's operand read as a double.

/// The widest increment of which four fit in 16 bytes and eight in 32, wherever they start.
pub const MAX_WIDTH: u32 = 30;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Pattern {
    /// For each byte of four lanes, which loaded byte it takes. The top two of each lane take none.
    pub sources: [u8; 32],
    pub fillers: [u64; 4],
}

/// The index that makes `vpshufb` give a zero.
const NONE: u8 = 0x80;

static PATTERNS: [Pattern; 8 * MAX_WIDTH as usize] = {
    let mut patterns = [Pattern::new(1, 0); 8 * MAX_WIDTH as usize];
    let mut index = 0;
    while index < patterns.len() {
        patterns[index] = Pattern::new(index / 8 + 1, index % 8);
        index += 1;
    }
    patterns
};

impl Pattern {
    /// The pattern for increments of `width` bits (1 to `MAX_WIDTH`) loaded from the byte of `bit`.
    #[inline(always)]
    pub fn get(width: usize, bit: usize) -> &'static Self {
        &PATTERNS[(width - 1) * 8 + bit % 8]
    }

    const fn new(width: usize, start: usize) -> Self {
        let mut pattern = Self { sources: [NONE; 32], fillers: [0; 4] };
        let mut lane = 0;
        while lane < 4 {
            let first_bit = start + lane * width;
            let last_bit = first_bit + width - 1;
            let mut byte = 0;
            while byte <= last_bit / 8 - first_bit / 8 {
                pattern.sources[lane * 8 + byte] = (last_bit / 8 - byte) as u8;
                byte += 1;
            }
            let shift = 7 - last_bit as u64 % 8;
            let increment = ((1 << width) - 1) << shift;
            pattern.fillers[lane] = (1023 + 52 - shift) << 52 | ((1 << 48) - 1) & !increment;
            lane += 1;
        }
        pattern
    }
}
