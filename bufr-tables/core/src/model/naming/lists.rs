//! The name of a replication, from its heading or its contents.

use bufr_runtime::layout::{BodyId, Node, Role, Times};
use bufr_runtime::rules::BITMAP_BIT;
use bufr_runtime::typed::shape::with_data;

use super::Scope;
use super::fields::Namer;
use super::identifiers::{Words, split, starts_with_digit};
use super::phrase::{is_link, is_preposition, shared_start};
use super::qualifiers::{cancels, subtitle};
use crate::Descriptor;

/// Whether a replication can have more than one item.
pub(super) fn is_plural(scope: Scope<'_>, times: Times) -> bool {
    !matches!(times, Times::Counted(count) if scope.layout.leaf(count).coding.width == 1)
}

pub(super) fn name(namer: Namer<'_>, list: &Node, times: Times, body: BodyId) -> Words {
    let inner = namer.within(&namer.scope.layout.body(body).nodes);
    let is_part = |node: &&Node| {
        inner.role(node) != Some(Role::Associated) && !inner.scope.row(node).is_some_and(cancels)
    };
    let parts: Vec<&Node> = with_data(inner.scope.nodes).filter(is_part).collect();
    let item = match parts[..] {
        [only] if only.descriptor == BITMAP_BIT => return split("bitmap"),
        [only] if only.descriptor.f() != 1 => inner.plain(only),
        _ => heading(namer.scope, list).unwrap_or_else(|| of_contents(inner, &parts, times)),
    };
    if is_plural(namer.scope, times) { plural(item) } else { item }
}

/// The replication's subtitle, unless the rows just before or after it share that.
fn heading(scope: Scope<'_>, list: &Node) -> Option<Words> {
    let (rows, at) = (&scope.tables.sequence(scope.sequence?)?.rows, list.row as usize);
    let after = at + 1 + usize::from(list.descriptor.x()) + usize::from(list.descriptor.y() == 0);
    let shares_it = |other: usize| {
        rows.get(other).is_some_and(|it| it.subtitle == rows[at].subtitle && !cancels(it))
    };
    let is_own = !at.checked_sub(1).is_some_and(shares_it) && !shares_it(after);
    Some(subtitle(&rows[at])).filter(|words| is_own && !words.is_empty())
}

fn of_contents(inner: Namer<'_>, parts: &[&Node], times: Times) -> Words {
    let is_measured = |node: &&&Node| {
        let descriptor = node.descriptor;
        !matches!((descriptor.f(), descriptor.x()), (0, 1..=9 | 25 | 31 | 33) | (3, 1))
    };
    let measured: Vec<&Node> = parts.iter().filter(is_measured).copied().collect();
    let coordinates = parts.iter().take_while(|node| !is_measured(node));
    if let Some(axis) = coordinates.filter_map(|node| Axis::of(node.descriptor)).min()
        && is_plural(inner.scope, times)
    {
        return split(axis.item());
    }
    let subjects = if measured.is_empty() { parts } else { &measured };
    let names: Vec<Words> = subjects.iter().map(|node| inner.plain(node)).collect();
    match (subjects, &names[..]) {
        (_, []) => split("item"),
        ([only], [name]) if only.descriptor.f() != 1 => name.clone(),
        (_, [first, others @ ..]) => common(first, others).unwrap_or_else(|| {
            let is_list = subjects[0].descriptor.f() == 1;
            let mut words = if is_list { singular(first.clone()) } else { first.clone() };
            if words.last().is_none_or(|word| word != "group") {
                words.push("group".to_owned());
            }
            words
        }),
    }
}

/// The coordinate that varies between a replication's items, and so names it. If an item starts
/// with several, the first in this order is used.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Axis {
    Vertical,
    Channel,
    Band,
    Time,
    Place,
}

impl Axis {
    fn of(descriptor: Descriptor) -> Option<Self> {
        match (descriptor.f(), descriptor.x(), descriptor.y()) {
            (0, 7, 2..=4 | 6 | 7 | 9 | 10 | 61..=65 | 71) => Some(Self::Vertical),
            (0, 5, 42) | (0, 2, 150 | 153) => Some(Self::Channel),
            (0, 8, 76) | (0, 25, 140) => Some(Self::Band),
            (0, 4, 1) | (3, 1, 11) => Some(Self::Time),
            (0, 5, 1 | 2) | (3, 1, 21 | 23) => Some(Self::Place),
            _ => None,
        }
    }

    fn item(self) -> &'static str {
        match self {
            Self::Vertical => "level",
            Self::Channel => "channel",
            Self::Band => "band",
            Self::Time => "observation",
            Self::Place => "point",
        }
    }
}

/// The words that all the names start with: "wind" for its direction and its speed.
fn common(first: &Words, others: &[Words]) -> Option<Words> {
    const MODIFIERS: [&str; 13] = [
        "maximum",
        "minimum",
        "mean",
        "total",
        "scaled",
        "number",
        "estimated",
        "average",
        "net",
        "significant",
        "extreme",
        "relative",
        "log10",
    ];
    let mut words = first[..others.iter().map(|other| shared_start(first, other)).min()?].to_vec();
    while words.last().is_some_and(|it| is_link(it) || MODIFIERS.contains(&it.as_str())) {
        words.pop();
    }
    Some(words).filter(|words| !words.is_empty())
}

/// The noun that takes the plural: the one before any preposition or closing amount.
fn head(words: &mut Words) -> Option<&mut String> {
    let is_group = words.last().is_some_and(|it| it == "group" || it == "groups");
    let is_tail = |&at: &usize| {
        is_preposition(&words[at]) || starts_with_digit(&words[at]) && at + 2 >= words.len()
    };
    let end = (1..words.len()).find(is_tail).filter(|_| !is_group).unwrap_or(words.len());
    words[..end].last_mut()
}

const IRREGULAR: [(&str, &str); 7] = [
    ("index", "indices"),
    ("matrix", "matrices"),
    ("radius", "radii"),
    ("spectrum", "spectra"),
    ("phenomenon", "phenomena"),
    ("analysis", "analyses"),
    ("series", "series"),
];

fn plural(mut words: Words) -> Words {
    const UNCOUNTABLE: [&str; 17] = [
        "data",
        "information",
        "weather",
        "precipitation",
        "radiation",
        "sunshine",
        "evaporation",
        "ice",
        "icing",
        "snow",
        "water",
        "ozone",
        "oxygen",
        "quality",
        "confidence",
        "turbulence",
        "metadata",
    ];
    if let Some(noun) = head(&mut words) {
        let is_noun = noun.len() > 2
            && noun.contains(['a', 'e', 'i', 'o', 'u'])
            && !noun.ends_with(|c: char| c.is_ascii_digit())
            && (noun == "speed" || !noun.ends_with("ed"))
            && !UNCOUNTABLE.contains(&noun.as_str());
        match IRREGULAR.iter().find(|(one, many)| noun == one || noun == many) {
            Some((_, many)) => *noun = (*many).to_owned(),
            None if !is_noun => {}
            None if HISSING.iter().any(|end| noun.ends_with(end)) => noun.push_str("es"),
            None if noun.ends_with('s') => {}
            None if noun.ends_with('y') && !noun[..noun.len() - 1].ends_with(['a', 'e', 'o']) => {
                noun.replace_range(noun.len() - 1.., "ies");
            }
            None => noun.push('s'),
        }
    }
    words
}

const HISSING: [&str; 4] = ["ss", "x", "sh", "ch"];

pub(super) fn singular(mut words: Words) -> Words {
    if let Some(noun) = head(&mut words) {
        let hisses = |stem: &&str| HISSING.iter().any(|end| stem.ends_with(end));
        let is_singular =
            noun.len() < 4 || ["ss", "us", "is"].iter().any(|end| noun.ends_with(end));
        *noun = match IRREGULAR.iter().find(|(_, many)| noun == many) {
            Some((one, _)) => (*one).to_owned(),
            None if is_singular => return words,
            None => match noun.strip_suffix("ies") {
                Some(stem) => format!("{stem}y"),
                None => {
                    let stem = noun.strip_suffix("es").filter(hisses).or(noun.strip_suffix('s'));
                    stem.unwrap_or(noun).to_owned()
                }
            },
        };
    }
    words
}
