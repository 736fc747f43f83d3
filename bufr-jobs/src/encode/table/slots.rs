//! Every value of a subset in wire order, with replications written out.

use bufr_runtime::layout::Leaf;
use bufr_tables::model::Length;
use bufr_tables::selector::{Part, PartKind};

use super::columns::TreeStep;

/// Far more than a table has columns for.
const MOST_SLOTS: usize = 200_000;

pub struct Slot<'a> {
    pub steps: Vec<TreeStep>,
    pub part: &'a Part,
    pub leaf: Leaf,
    /// Whether it is in a replication whose count is in the data.
    pub is_delayed: bool,
}

type Counts<'c> = &'c mut dyn FnMut(Length) -> Result<usize, String>;

/// `counts` gives the count of each delayed replication in turn.
pub fn slots<'a>(parts: &'a [Part], counts: Counts<'_>) -> Result<Vec<Slot<'a>>, String> {
    let mut walk = Walk { counts, steps: Vec::new(), slots: Vec::new(), visits: 0 };
    walk.fields(parts, false)?;
    Ok(walk.slots)
}

struct Walk<'a, 'c> {
    counts: Counts<'c>,
    steps: Vec<TreeStep>,
    slots: Vec<Slot<'a>>,
    visits: usize,
}

impl<'a> Walk<'a, '_> {
    fn fields(&mut self, parts: &'a [Part], is_delayed: bool) -> Result<(), String> {
        let mut fields = parts.iter().enumerate();
        fields.try_for_each(|(at, part)| self.enter(TreeStep::Field(at), part, is_delayed))
    }

    fn enter(&mut self, step: TreeStep, part: &'a Part, is_delayed: bool) -> Result<(), String> {
        self.visits += 1;
        if self.visits > MOST_SLOTS {
            return Err(format!("ranks are counted among at most {MOST_SLOTS} fields"));
        }
        self.steps.push(step);
        match &part.kind {
            &PartKind::Value(leaf) => {
                self.slots.push(Slot { steps: self.steps.clone(), part, leaf, is_delayed });
            }
            PartKind::Record(fields) => self.fields(fields, is_delayed)?,
            PartKind::List(length, item) => {
                let (count, is_delayed) = match *length {
                    Length::Fixed(count) => (count.into(), is_delayed),
                    delayed => ((self.counts)(delayed)?, true),
                };
                (0..count).try_for_each(|at| self.enter(TreeStep::Item(at), item, is_delayed))?;
            }
        }
        self.steps.pop();
        Ok(())
    }
}
