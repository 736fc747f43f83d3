bufr_typed::template! {
    struct Unknown = 301150 012255 307255;
    struct NotDescriptors = 12101 412101 1.5;
    struct RunsPast = 101002 012101 001001 101002;
    struct NoCount = 001001 101000 012101;
    struct NoOperator = 001001 250000;
    struct NoData = 201130 201000;
    struct NoType = 001001 102000 031001 201130 012101 012103;
}

bufr_typed::template!(Synop = 307080);

bufr_typed::template!(struct Empty = ;);

fn main() {}
