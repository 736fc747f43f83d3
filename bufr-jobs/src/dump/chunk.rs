//! Output in pieces of a bounded size, however much one message holds.

use std::mem;
use std::ops::{ControlFlow, Deref, DerefMut};

use bufr_typed::untyped::Value;

use super::stencil::{Hole, PlacedHole};
use crate::Diagnostic;

const CHUNK_LENGTH: usize = 128 << 10;
/// Room for the line that fills a chunk.
const SPARE: usize = 4 << 10;

#[derive(Default)]
pub struct Chunk {
    pub bytes: Vec<u8>,
    /// Each with its place among the bytes.
    pub diagnostics: Vec<(usize, Diagnostic)>,
}

impl Chunk {
    /// Leaves an empty chunk that never has to grow, as growing gives memory back to the system.
    pub fn take(&mut self) -> Self {
        let bytes = Vec::with_capacity(CHUNK_LENGTH + SPARE);
        mem::replace(self, Self { bytes, diagnostics: Vec::new() })
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push((self.bytes.len(), diagnostic));
    }
}

/// Fills a chunk, and sends it on when it is full. It dereferences to the bytes.
pub struct ChunkWriter<'a> {
    chunk: &'a mut Chunk,
    send: &'a mut dyn FnMut(Chunk) -> ControlFlow<()>,
    /// How many bytes have been sent on.
    sent: usize,
    /// While a stencil is being made.
    holes: Option<&'a mut Vec<PlacedHole>>,
}

impl<'a> ChunkWriter<'a> {
    pub fn new(chunk: &'a mut Chunk, send: &'a mut dyn FnMut(Chunk) -> ControlFlow<()>) -> Self {
        Self { chunk, send, sent: 0, holes: None }
    }

    pub fn with_holes(self, holes: &'a mut Vec<PlacedHole>) -> Self {
        Self { holes: Some(holes), ..self }
    }

    /// Whether a hole is left here for the value. Otherwise the caller prints it.
    #[inline(always)]
    pub fn leaves_hole(&mut self, value: Value<'_>, hole: Hole) -> bool {
        let Some(holes) = &mut self.holes else { return false };
        holes.push((self.sent + self.chunk.bytes.len(), value.index(), hole));
        true
    }

    #[inline]
    pub fn push_str(&mut self, text: &str) {
        self.extend_from_slice(text.as_bytes());
    }

    /// Sends the chunk on if it is full. `Break` means that no more is wanted.
    #[inline]
    pub fn send_if_full(&mut self) -> ControlFlow<()> {
        if self.len() < CHUNK_LENGTH {
            return ControlFlow::Continue(());
        }
        self.sent += self.len();
        (self.send)(self.chunk.take())
    }
}

impl Deref for ChunkWriter<'_> {
    type Target = Vec<u8>;

    #[inline]
    fn deref(&self) -> &Vec<u8> {
        &self.chunk.bytes
    }
}

impl DerefMut for ChunkWriter<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<u8> {
        &mut self.chunk.bytes
    }
}
