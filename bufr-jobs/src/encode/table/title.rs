//! What the title of a column names.

use bufr_tables::model::Length;
use bufr_tables::selector::{
    Finder, Found, Match, Miss, MissKind, Naming, Part, PartKind, Path, Selector,
};

use super::columns::{TreeStep, Use};
use super::hints;
use super::slots::slots;

/// Whether it is a column that `bufr convert` adds to tell where a row came from.
pub fn is_origin(name: &str) -> bool {
    ["file", "message", "subset"].contains(&name)
}

/// The highest index in a title: that of the last item that a count can tell of.
const LAST_INDEX: u32 = u16::MAX as u32 - 1;

/// How many other fields a warning lists.
const MOST_LISTED: usize = 4;

pub struct Title(Result<Selector, String>);

/// The field that a title is taken for, or all that its qualifiers may lead to, and a warning if
/// another could have been meant.
pub type Choice<'f, 'a> = Result<(Vec<Match<'f, 'a>>, Option<String>), String>;

impl Title {
    pub fn new(text: &str) -> Self {
        Self(Selector::parse(text))
    }

    /// Whether a row with this cell may be the titles.
    pub fn is_known(finder: &Finder<'_>, text: &str) -> bool {
        let title = Self::new(text);
        let Ok(selector) = &title.0 else { return false };
        // A number in a row of data may look like a descriptor, so only six digits count as one.
        let is_number = text.len() < 6 && text.bytes().all(|it| it.is_ascii_digit());
        let matches = |it| !finder.matches(it, Naming::Any).is_empty();
        title.own_use().is_some() || !is_number && selector.alternatives.iter().any(matches)
    }

    pub fn own_use(&self) -> Option<Use<'static>> {
        match self.0.as_ref().ok()?.paths().next()?.plain_words()?.as_str() {
            "timestamp" => Some(Use::Timestamp),
            "item" => Some(Use::Item),
            name if is_origin(name) => Some(Use::Origin),
            name => name.starts_with("header.").then_some(Use::Ignored),
        }
    }

    pub fn has_rank(&self) -> bool {
        self.0.iter().flat_map(Selector::paths).any(|it| it.rank.is_some())
    }

    /// The fields that it may mean, best first.
    pub fn find<'f, 'a>(
        &'f self,
        top: &'a [Part],
        finder: &'f Finder<'a>,
    ) -> Result<Found<'f, 'a>, String> {
        let selector = self.0.as_ref().map_err(String::clone)?;
        let mut found = finder.find(selector).map_err(|miss| unknown(finder, selector, miss))?;
        if let Some(rank) = found.alternative.rank {
            found.matches = vec![with_rank(top, finder, &found.matches, rank)?];
        } else if found.alternative.has_qualifiers() {
            finder.keep_nearest_observations(&mut found);
        }
        let best = &found.matches[0];
        if best.attached.is_some() {
            return Err("give what is attached to an element by the name of its own field".into());
        }
        if best.items.iter().any(|&(_, index)| index > LAST_INDEX) {
            return Err(format!("items are numbered from 0 to {LAST_INDEX}"));
        }
        Ok(found)
    }

    /// The field of each title. A title that is one field's name and another's element means the
    /// observation, unless another column is for that.
    pub fn choose_all<'f, 'a>(
        titles: &'f [Self],
        top: &'a [Part],
        finder: &'f Finder<'a>,
    ) -> Vec<Choice<'f, 'a>> {
        let all: Vec<_> = titles
            .iter()
            .map(|title| {
                title.own_use().map_or_else(|| title.find(top, finder), |_| Err(String::new()))
            })
            .collect();
        let mut claims = std::collections::HashMap::new();
        for found in all.iter().flatten() {
            *claims.entry(found.matches[0].order).or_insert(0) += 1;
        }
        let choose = |(title, found): (&Self, Result<Found<'f, 'a>, String>)| {
            let found = found?;
            if found.alternative.has_qualifiers() {
                return Ok((found.matches, None));
            }
            let (best, rivals) = (&found.matches[0], finder.rivals(&found));
            let is_claimed = claims[&best.order] > 1;
            let named = || found.matches.iter().filter(|it| it.is_named);
            let exact = named().find(|it| it.is_whole && (it.order == best.order || is_claimed));
            if let Some(exact) = exact.or(named().next().filter(|_| is_claimed && !best.is_named)) {
                return Ok((vec![exact.clone()], None));
            }
            let others: Vec<_> = rivals.iter().take(MOST_LISTED).map(|it| it.full_name()).collect();
            let more = if rivals.len() > MOST_LISTED { " and more" } else { "" };
            let selector = title.0.as_ref().ok().filter(|_| !others.is_empty());
            let warning = selector.map(|title| {
                let (name, others) = (best.full_name(), others.join(", "));
                format!("several fields match the column {title}; it is taken as {name}, and not {others}{more}")
            });
            Ok((vec![best.clone()], warning))
        };
        titles.iter().zip(all).map(choose).collect()
    }
}

/// The match with this rank, counting each item of a fixed replication as ecCodes does.
fn with_rank<'f, 'a>(
    top: &'a [Part],
    finder: &Finder<'a>,
    matches: &[Match<'f, 'a>],
    rank: u32,
) -> Result<Match<'f, 'a>, String> {
    finder.with_rank(matches, rank).or_else(|refusal| {
        let slots = slots(top, &mut |_| Ok(1))?;
        let own = slots.iter().filter_map(|slot| {
            let found =
                matches.iter().find(|it| std::ptr::eq(it.path[it.path.len() - 1], slot.part));
            Some((slot, found?))
        });
        let mut settled = own.take_while(|(slot, _)| !slot.is_delayed);
        let (slot, found) = settled.nth(rank as usize - 1).ok_or(refusal)?;
        let items = slot.steps.iter().enumerate().filter_map(|(at, step)| match step {
            &TreeStep::Item(index) => Some((at - 1, index as u32)),
            _ => None,
        });
        Ok(Match { items: items.collect(), ..found.clone() })
    })
}

/// The lists on the way that may have many items, and of which the title numbers none.
pub fn open_lists<'a>(found: &Match<'_, 'a>) -> Path<'a> {
    let is_open = |&at: &usize| {
        matches!(found.path[at].kind, PartKind::List(length, _) if length != Length::Optional)
            && found.items.iter().all(|&(list, _)| list != at)
    };
    (0..found.path.len() - 1).filter(is_open).map(|at| found.path[at]).collect()
}

fn unknown(finder: &Finder<'_>, selector: &Selector, miss: Miss) -> String {
    let step = |at: usize| selector.paths().next().and_then(|it| it.steps.get(at));
    let MissKind::Unknown(at) = miss.kind else { return miss.cause };
    let advice = step(at).map(|step| hints::for_unknown_title(finder, &step.key));
    format!("the sequence has no such field{}", advice.unwrap_or_default())
}
