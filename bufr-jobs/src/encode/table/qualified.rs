//! Titles with qualifiers, such as `total_precipitation{period=6h}`: each value takes the first
//! place where its qualifiers hold, or can be made to.

use bufr_runtime::layout::{Leaf, Role};
use bufr_tables::model::Length;
use bufr_tables::selector::{Finder, Match, Part, PartKind, Test, dotted, leaf_of, period};
use bufr_tables::text::Numbers;
use bufr_tables::units::Conversion;
use bufr_typed::Decimal;

use super::columns::{Target, TreeStep};
use super::source::means_missing;
use super::tree::{CellTree, SourceCell};

/// The places for the values of one column, in wire order. There is at least one.
pub struct Qualified<'a>(Vec<Candidate<'a>>);

struct Candidate<'a> {
    value: Target<'a>,
    /// The step at which any free item will do, and how many items there can be.
    free_list: Option<(usize, usize)>,
    requirements: Vec<Requirement>,
}

/// One qualifier of a title, and the fields that set it: one, or two that make a period.
struct Requirement {
    test: Test,
    setters: Vec<Setter>,
}

struct Setter {
    name: String,
    steps: Vec<TreeStep>,
    leaf: Leaf,
    /// From the element's unit to that of the title.
    conversion: Conversion,
    /// What to write, if the title gives a single value.
    value: Option<Decimal>,
}

/// The qualifiers to write, each with the way to it.
type Writes = Vec<(Vec<TreeStep>, Decimal)>;

impl<'a> Qualified<'a> {
    /// The error is why the first match cannot be written, if none can.
    pub fn new(
        top: &'a [Part],
        finder: &Finder<'a>,
        matches: &[Match<'_, 'a>],
    ) -> Result<Self, String> {
        let (mut candidates, mut refusal) = (Vec::new(), None);
        for found in matches {
            match Candidate::new(top, finder, found) {
                Ok(candidate) => candidates.push(candidate),
                Err(cause) => refusal = refusal.or(Some(cause)),
            }
        }
        if candidates.is_empty() { Err(refusal.unwrap_or_default()) } else { Ok(Self(candidates)) }
    }

    pub fn first(&self) -> &Target<'a> {
        &self.0[0].value
    }

    /// Writes a value and its qualifiers. `item` is the row's own.
    pub fn place<'t>(
        &self,
        tree: &mut CellTree<'t>,
        item: usize,
        cell: SourceCell<'t>,
        numbers: Numbers,
    ) -> Result<(), String> {
        let (mut best, mut clash) = (None, None);
        for candidate in &self.0 {
            for free in 0..candidate.places(tree, item) {
                let steps = candidate.in_item(&candidate.value.steps, free);
                let writes = candidate.writes(tree, item, free, numbers);
                match (filled(tree, &steps, item), writes) {
                    (Some(other), Ok(writes)) if writes.is_empty() => {
                        return Err(format!("the column {} is for the same value", other.column));
                    }
                    (Some(other), _) if candidate.free_list.is_none() => {
                        clash.get_or_insert(format!("the column {} has its field", other.column));
                    }
                    (Some(_), _) => {}
                    (None, Err(cause)) if candidate.free_list.is_none() => {
                        clash.get_or_insert(cause);
                    }
                    (None, Err(cause)) if free == 0 => _ = clash.get_or_insert(cause),
                    (None, Err(_)) => {}
                    // Values with the same qualifiers share an item.
                    (None, Ok(writes)) => {
                        let is_better = |(_, _, earlier): &(_, _, Writes)| {
                            writes.is_empty() && !earlier.is_empty()
                        };
                        if best.as_ref().is_none_or(is_better) {
                            best = Some((candidate, steps, writes));
                        }
                    }
                }
            }
        }
        let Some((candidate, steps, writes)) = best else {
            let most = self.0.iter().filter_map(|it| it.free_list).map(|it| it.1).sum::<usize>();
            return Err(clash.unwrap_or_else(|| {
                format!("the sequence has room for {most} such values, and other columns fill it")
            }));
        };
        for (steps, value) in writes {
            let qualifier = SourceCell::of_number(value, cell.line, cell.column.clone());
            tree.at(&steps, item).cell = Some(qualifier);
        }
        tree.at(&steps, item).cell =
            Some(SourceCell { conversion: candidate.value.conversion, ..cell });
        Ok(())
    }
}

fn filled<'r>(
    tree: &'r CellTree<'_>,
    steps: &[TreeStep],
    item: usize,
) -> Option<&'r SourceCell<'r>> {
    tree.find(steps, item).cell.as_ref().filter(|cell| !means_missing(&cell.text))
}

impl<'a> Candidate<'a> {
    fn new(top: &'a [Part], finder: &Finder<'a>, found: &Match<'_, 'a>) -> Result<Self, String> {
        let value = Target::of_match(top, finder, found);
        let free_list = value.steps.iter().rposition(|step| *step == TreeStep::Each).map(|at| {
            let most = match found.path[at - 1].kind {
                PartKind::List(Length::Fixed(count), _) => count.into(),
                PartKind::List(Length::Delayed(most), _) => most as usize,
                _ => 1,
            };
            (at, most)
        });
        let mut requirements = Vec::new();
        for test in &found.reading.tests {
            requirements.extend(Requirement::new(top, finder, found, test)?);
        }
        Ok(Self { value, free_list, requirements })
    }

    /// How many items are worth trying: those that there are, and one more.
    fn places(&self, tree: &CellTree<'_>, item: usize) -> usize {
        let Some((at, most)) = self.free_list else { return 1 };
        most.min(tree.find(&self.value.steps[..at], item).inner.len() + 1)
    }

    fn in_item(&self, steps: &[TreeStep], free: usize) -> Vec<TreeStep> {
        let mut steps = steps.to_vec();
        if let Some((at, _)) = self.free_list
            && steps.get(at) == Some(&TreeStep::Each)
        {
            steps[at] = TreeStep::Item(free);
        }
        steps
    }

    /// What must be written for the qualifiers to hold in one item, or what is in the way.
    fn writes(
        &self,
        tree: &CellTree<'_>,
        item: usize,
        free: usize,
        numbers: Numbers,
    ) -> Result<Writes, String> {
        let mut writes = Vec::new();
        for Requirement { test, setters } in &self.requirements {
            let (mut values, mut obstacle) = (Vec::new(), None);
            for setter in setters {
                let (steps, name) = (self.in_item(&setter.steps, free), &setter.name);
                let value = match (filled(tree, &steps, item), setter.leaf.default_value()) {
                    (Some(cell), _) => {
                        obstacle =
                            Some(format!("the column {} gives {name} another value", cell.column));
                        let number = cell.number(numbers).map_or(f64::NAN, |it| it.to_f64());
                        Some(setter.conversion.apply_to_f64(number))
                    }
                    (None, Some(preset)) if tree.find(&steps, item).cell.is_none() => {
                        obstacle = Some(format!("the sequence dictates {preset} for {name}"));
                        Some(setter.conversion.apply(preset))
                    }
                    (None, _) => {
                        writes.extend(setter.value.map(|value| (steps, value)));
                        setter.value.map(|value| setter.conversion.apply(value))
                    }
                };
                values.push(value);
            }
            let in_force = match (&setters[..], &values[..]) {
                ([first, second], &[start, end]) => {
                    period(Some((start, first.leaf.descriptor == second.leaf.descriptor)), end)
                }
                _ if test.is_period => period(None, values[0]),
                _ => values[0],
            };
            if !test.passes(in_force) {
                let name = &setters[0].name;
                return Err(obstacle.unwrap_or_else(|| {
                    format!("the title does not tell the value of {name}; give it a single one")
                }));
            }
        }
        Ok(writes)
    }
}

impl Requirement {
    /// `None` if there is nothing to see to.
    fn new<'a>(
        top: &'a [Part],
        finder: &Finder<'a>,
        found: &Match<'_, 'a>,
        test: &Test,
    ) -> Result<Option<Self>, String> {
        let conversion_of = |leaf: &Leaf| {
            let element = test.elements.iter().find(|it| it.0 == leaf.descriptor);
            element.filter(|_| leaf.role == Role::Element).map(|it| it.1)
        };
        let earlier = finder.paths[..=found.order].iter().rev();
        let mut earlier = earlier.filter_map(|path| Some((path, leaf_of(path)?)));
        let latest = earlier.find(|(_, leaf)| conversion_of(leaf).is_some());
        // A selector such as 001087{001087!=0} only filters what is read.
        if latest.is_some_and(|(path, _)| std::ptr::eq(path, found.path)) {
            return Ok(None);
        }
        let is_in_reach = |path: &[&Part]| {
            let is_shared =
                |at: usize| found.path.get(at).is_some_and(|it| std::ptr::eq(*it, path[at]));
            (0..path.len()).all(|at| !path[at].is_list() || is_shared(at))
                && !path[path.len() - 1].name.contains("_cancel")
        };
        let Some(latest) = latest.filter(|(path, _)| is_in_reach(path)) else {
            let cause = format!("the sequence has no such qualifier for {}", dotted(found.path));
            return test.passes(None).then_some(None).ok_or(cause);
        };
        let start = earlier.next().filter(|(path, leaf)| {
            test.is_period && conversion_of(leaf).is_some() && is_in_reach(path)
        });
        let mut setters = Vec::new();
        for (path, leaf) in start.into_iter().chain([latest]) {
            let name = dotted(path);
            let conversion = conversion_of(&leaf).flatten();
            let conversion =
                conversion.ok_or_else(|| format!("{name} is in another kind of unit"))?;
            let steps = Target::new(top, finder, path, &found.items).steps;
            setters.push(Setter { name, steps, leaf, conversion, value: None });
        }
        let mut requirement = Self { test: test.clone(), setters };
        if let [(least, greatest)] = test.ranges[..]
            && least == greatest
            && !test.is_negated
        {
            requirement.set_to(least, finder)?;
        }
        Ok(Some(requirement))
    }

    /// A period that ends at the observation is negative. Of two fields, the other is then 0.
    fn set_to(&mut self, wanted: f64, finder: &Finder<'_>) -> Result<(), String> {
        let signs: &[f64] = if self.test.is_period { &[-1.0, 1.0] } else { &[1.0] };
        let exact = |setter: &Setter| {
            signs.iter().find_map(|sign| {
                let value = setter.conversion.inverse().apply_to_f64(sign * wanted);
                let stored = setter.leaf.coding.decimal(setter.leaf.coding.raw_from_f64(value)?);
                (stored.to_f64() == value).then_some(stored)
            })
        };
        let found = self.setters.iter().enumerate().find_map(|(at, it)| Some((at, exact(it)?)));
        let Some((chosen, value)) = found else {
            let Setter { name, leaf, .. } = &self.setters[0];
            let ((least, greatest), step) =
                (leaf.coding.range(), Decimal::new(1, leaf.coding.scale));
            let unit = finder.tables.element(leaf.descriptor).map_or("", |it| &it.unit);
            return Err(format!(
                "the qualifier does not fit {name}, which holds {least} to {greatest} in steps of {step} {unit}"
            ));
        };
        for (at, setter) in self.setters.iter_mut().enumerate() {
            setter.value = Some(if at == chosen { value } else { 0.into() });
        }
        Ok(())
    }
}
