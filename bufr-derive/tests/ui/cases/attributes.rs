use bufr_typed::FromBufr;

#[derive(FromBufr)]
struct NoSequence {}

#[derive(FromBufr)]
#[bufr(sequence = 399999)]
struct NoDescriptor {}

#[derive(FromBufr)]
#[bufr(sequence = 307255)]
struct UnknownSequence {}

#[derive(FromBufr)]
#[bufr(sequence = Winds)]
struct Alias {}

#[derive(FromBufr)]
#[bufr(sequence = 301011, within = "year")]
struct WithinAValue {}

#[derive(FromBufr)]
#[bufr(sequence = 301011)]
enum NoStruct {}

#[derive(FromBufr)]
#[bufr(sequence = 301011)]
struct Borrowing<'a>(&'a str);

#[derive(FromBufr)]
#[bufr(sequence = 301011)]
struct Fields(
    Option<i32>,
    #[bufr(nmae = "year")] Option<i32>,
    #[bufr(name = "year", descriptor = 004001)] Option<i32>,
    #[bufr(descriptor = 4001)] Option<i32>,
    #[bufr(path = "year[")] Option<i32>,
);

fn main() {}
