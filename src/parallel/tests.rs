use std::collections::HashSet;
use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{io, panic};

use super::threads::WAITING_BATCHES;
use super::*;
use crate::{Descriptor, Encoder, ErrorKind, Header, messages};

/// Messages whose one value is their index.
fn numbered(count: u16) -> Vec<u8> {
    let (mut encoder, height) = (Encoder::new(), [Descriptor::new(0, 7, 1)]);
    (0..count)
        .flat_map(|it| encoder.encode_values(&Header::new(), &height, [[it]]).unwrap())
        .collect()
}

fn only_value(decoder: &mut Decoder, message: &Message<'_>) -> Result<i64> {
    Ok(decoder.read(message)?.values().next().unwrap().to_i64().unwrap())
}

fn in_small_batches(threads: usize) -> Parallel {
    Parallel::new().with_threads(threads).with_batch_bytes(500)
}

#[test]
fn results_and_errors_keep_their_order() {
    let mut bytes = numbered(1000);
    let length = bytes.len() / 1000;
    bytes[length * 701 - 1] = b'8';
    let mut expected: Vec<_> = (0..1000).map(Ok).collect();
    expected[700] = Err((ErrorKind::Framing, Some(701)));

    for threads in [0, 1, 2, 7] {
        let mut results = Vec::new();
        let mut receive = |result: Result<i64>| {
            results.push(result.map_err(|error| (error.kind(), error.message_number())));
            Ok::<_, ()>(())
        };
        in_small_batches(threads).map(messages(&bytes), only_value, &mut receive).unwrap();
        in_small_batches(threads).map(Reader::new(&bytes[..]), only_value, &mut receive).unwrap();
        assert_eq!(results, [&expected[..], &expected[..]].concat());
    }
}

#[test]
fn one_thread_is_the_caller_and_copies_nothing() {
    let (bytes, caller) = (numbered(20), thread::current().id());
    let work = |_: &mut Decoder, message: &Message<'_>| {
        Ok(thread::current().id() == caller
            && bytes.as_ptr_range().contains(&message.bytes().as_ptr()))
    };
    let outcome =
        in_small_batches(1).map(messages(&bytes), work, |it| it.unwrap().then_some(()).ok_or(()));
    assert_eq!(outcome, Ok(()));
}

#[test]
fn threads_work_at_the_same_time() {
    let (bytes, all_three) = (numbered(3), Barrier::new(3));
    let mut threads = HashSet::new();
    let work = |_: &mut Decoder, _: &Message<'_>| {
        all_three.wait();
        Ok(thread::current().id())
    };
    let parallel = Parallel::new().with_threads(3).with_batch_bytes(1);
    parallel.map(messages(&bytes), work, |id| id.map(|id| _ = threads.insert(id))).unwrap();
    assert_eq!(threads.len(), 3);
}

/// The same message for ever.
struct Endless(Vec<u8>);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.as_slice().read(buffer)?;
        self.0.rotate_left(count);
        Ok(count)
    }
}

#[test]
fn stopping_ends_an_endless_stream_of_which_little_was_read_ahead() {
    for threads in [1, 3] {
        let (worked, mut received) = (AtomicUsize::new(0), 0);
        let outcome = in_small_batches(threads).map(
            Reader::new(Endless(numbered(1))),
            |_, _| Ok(worked.fetch_add(1, Ordering::Relaxed)),
            |_| {
                received += 1;
                thread::yield_now();
                if received == 500 { Err("enough") } else { Ok(()) }
            },
        );
        assert_eq!((outcome, received), (Err("enough"), 500));
        // A batch is five messages.
        assert!(worked.into_inner() <= 500 + 5 * (threads + WAITING_BATCHES + 1));
    }
}

/// Has no end of output for any message.
struct Talker;

impl Worker for Talker {
    type Output = ();

    fn message(
        &mut self,
        _: usize,
        _: Result<Message<'_>>,
        send: &mut dyn FnMut(()) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        loop {
            send(())?;
        }
    }

    fn end_batch(&mut self, _: &mut dyn FnMut(()) -> ControlFlow<()>) -> ControlFlow<()> {
        unreachable!("every message ends with a break")
    }
}

#[test]
fn stopping_releases_workers_that_wait_to_send() {
    for threads in [1, 4] {
        let mut left = 5000_u32;
        let source = Reader::new(Endless(numbered(1)));
        let receive = |()| left.checked_sub(1).map(|less| left = less).ok_or("enough");
        assert_eq!(in_small_batches(threads).run(source, |_| Talker, receive), Err("enough"));
    }
}

#[test]
fn a_panic_reaches_the_caller_and_no_later_result_does() {
    let bytes = numbered(300);
    let mut received = Vec::new();
    let work = |decoder: &mut Decoder, message: &Message<'_>| {
        only_value(decoder, message).inspect(|&value| assert!(value != 100, "the hundredth"))
    };
    let run =
        || in_small_batches(3).map(messages(&bytes), work, |it| it.map(|it| received.push(it)));
    let payload = panic::catch_unwind(panic::AssertUnwindSafe(run)).unwrap_err();
    assert_eq!(payload.downcast_ref(), Some(&"the hundredth"));
    assert!(received.iter().copied().eq((0..100).take(received.len())), "{received:?}");
}
