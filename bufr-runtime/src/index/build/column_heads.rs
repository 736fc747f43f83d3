//! The fast loop over compressed data, which reads only the head of each column.

use crate::bits::ones;
use crate::kernels::ColumnHead;
use crate::layout::{Kind, Leaf};

/// Notes the heads of these columns, and returns how many. It stops at a text, a very wide number
/// or a possible fault, which the caller checks in full.
#[inline(always)]
pub(super) fn ordinary_columns(
    (leaves, limits): (&[Leaf], &[u64]),
    bytes: &[u8],
    subsets: usize,
    position: &mut usize,
    end: usize,
    heads: &mut Vec<ColumnHead>,
) -> usize {
    let (mut bit, before) = (*position, heads.len());
    for (leaf, &limit) in leaves.iter().zip(limits) {
        let width = u32::from(leaf.coding.width);
        let Some(&word) = bytes.get(bit / 8..bit / 8 + 8).and_then(<[u8]>::first_chunk) else {
            break;
        };
        if width > 51 || leaf.kind == Kind::Text || heads.len() == heads.capacity() {
            break;
        }
        let word = u64::from_be_bytes(word) >> (58 - width - bit as u32 % 8);
        let (base, increment) = (word >> 6 & ones(width), (word & 63) as u32);
        let start = bit + width as usize + 6;
        let head = ColumnHead { base, bit: start as u32, width: increment };
        // A branch of its own lets the processor run ahead of the loads over constant columns.
        if increment == 0 && start <= end && base <= limit {
            heads.push(head);
            bit = start;
            continue;
        }
        let next = start + increment as usize * subsets;
        if next > end || base + ones(increment) > limit {
            break;
        }
        heads.push(head);
        bit = next;
    }
    *position = bit;
    heads.len() - before
}
