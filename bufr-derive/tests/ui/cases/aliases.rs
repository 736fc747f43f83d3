// The mistakes that only the compiler's own type check can find.

use bufr_typed::FromBufr;

bufr_typed::template!(struct Clouds = 301011 302004;);

type Narrow = Option<i16>;

#[derive(FromBufr)]
#[bufr(sequence = 301012)]
struct Time {
    hour: Option<i32>,
}

#[derive(FromBufr)]
#[bufr(sequence = Clouds, descriptors = 301011 302004)]
struct Picked {
    year: Narrow,
    cloud_amount: Option<clouds_types::codes::CloudType020012>,
    date: Time,
}

#[derive(FromBufr)]
#[bufr(sequence = Clouds, descriptors = 301011)]
struct OtherDescriptors {}

fn main() {}
