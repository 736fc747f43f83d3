//! What a name that is not there may have been meant for.

/// No name is this long, and the time to compare grows with the length.
const LONGEST_COMPARED: usize = 200;

/// `; did you mean a, b or c?` with the names most like `wanted`, or nothing if none is close.
pub fn did_you_mean<'a>(wanted: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let plain = |name: &str| name.to_lowercase().replace(['_', ' ', '-'], "");
    let wanted: String = plain(wanted).chars().take(LONGEST_COMPARED).collect();
    let score = |name: &'a str| {
        let own = plain(name);
        let distance = edit_distance(wanted.as_bytes(), own.as_bytes());
        let shares_text =
            wanted.len().min(own.len()) >= 3 && (own.contains(&wanted) || wanted.contains(&own));
        (distance <= wanted.len().div_ceil(3) || shares_text).then_some((distance, name))
    };
    let mut close: Vec<_> = names.into_iter().filter_map(score).collect();
    close.sort_unstable();
    close.dedup();
    let close: Vec<&str> = close.iter().take(4).map(|&(_, name)| name).collect();
    match close.split_last() {
        None => String::new(),
        Some((only, [])) => format!("; did you mean {only}?"),
        Some((last, rest)) => format!("; did you mean {} or {last}?", rest.join(", ")),
    }
}

fn edit_distance(left: &[u8], right: &[u8]) -> usize {
    let mut row: Vec<usize> = (0..=right.len()).collect();
    for (down, a) in left.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], down + 1);
        for (across, b) in right.iter().enumerate() {
            let cost = (diagonal + usize::from(a != b)).min(row[across].min(row[across + 1]) + 1);
            diagonal = std::mem::replace(&mut row[across + 1], cost);
        }
    }
    row[right.len()]
}
