//! Writing a column's fields with no branch on how full the last word is.

use std::mem::MaybeUninit;

use crate::bits::{BitWriter, ones};

/// The raw value that is missing. Where nothing can be, it is all ones at one bit more than the
/// field has: no value equals that, and the kernels need no second case.
#[inline(always)]
pub fn missing_raw(width: u32, can_miss: bool) -> u64 {
    ones(width) << u32::from(!can_miss) | 1
}

/// What packing has to know of a column's raw values.
pub struct Extent {
    pub least: u64,
    pub greatest: u64,
    /// One more than the greatest that is not missing; 0 if there is none.
    pub present_end: u64,
}

/// A column whose base and increment width are written, and whose increments are to come.
#[derive(Clone, Copy)]
pub struct Increments {
    pub base: u64,
    pub width: u32,
    /// See [`missing_raw`].
    pub missing: u64,
}

impl Increments {
    /// Writes the base and the increment width. `None` if that is the whole column.
    #[inline(always)]
    pub fn begin(
        extent: Extent,
        field_width: u32,
        missing: u64,
        out: &mut BitWriter,
    ) -> Option<Self> {
        let base = extent.least;
        let width =
            if extent.greatest == base { 0 } else { (extent.present_end - base).ilog2() + 1 };
        out.put(base << 6 | u64::from(width), field_width + 6);
        (width != 0).then_some(Self { base, width, missing })
    }

    #[inline(always)]
    pub fn of(self, raw: u64) -> u64 {
        std::hint::select_unpredictable(raw == self.missing, ones(self.width), raw - self.base)
    }
}

/// A [`BitWriter`] with its state in registers. Each field stores a whole word and keeps the odd bits.
pub struct FieldWriter<'a> {
    /// What follows the complete bytes.
    room: &'a mut [MaybeUninit<u8>],
    /// The low `pending_width` bits, fewer than 8, do not make a byte yet.
    pending: u64,
    pending_width: u32,
}

impl FieldWriter<'_> {
    /// The widest field.
    pub const MAX_WIDTH: u32 = 56;

    /// Lets `write` append up to `bits` bits to `out`.
    #[inline(always)]
    pub fn append(out: &mut BitWriter, bits: usize, write: impl FnOnce(&mut FieldWriter<'_>)) {
        out.bytes.reserve(bits / 8 + 24);
        let room = out.bytes.spare_capacity_mut();
        room[..8].write_copy_of_slice(&out.pending.to_be_bytes());
        let spare = room.len();
        let mut writer = FieldWriter {
            room: &mut room[out.pending_width as usize / 8 % 8..],
            pending: out.pending >> 1 >> (63 - out.pending_width),
            pending_width: out.pending_width % 8,
        };
        write(&mut writer);
        let FieldWriter { room, pending, pending_width } = writer;
        let written = spare - room.len();
        (out.pending, out.pending_width) = (pending << 1 << (63 - pending_width), pending_width);
        // SAFETY: `room` starts within the eight spare bytes set above, and `put` drops from it
        // only bytes that it has just set.
        unsafe { out.bytes.set_len(out.bytes.len() + written) };
    }

    /// Appends `value`, which must fit in `width` bits (1 to `MAX_WIDTH`).
    #[inline(always)]
    pub fn put(&mut self, value: u64, width: u32) {
        debug_assert!((1..=Self::MAX_WIDTH).contains(&width) && value <= ones(width));
        let total = (self.pending_width + width) % 64;
        self.pending = self.pending << width | value;
        let word = self.pending.wrapping_shl(total.wrapping_neg()).to_be_bytes();
        let room = std::mem::take(&mut self.room);
        room[..8].write_copy_of_slice(&word);
        self.room = &mut room[total as usize / 8..];
        self.pending_width = total % 8;
    }
}
