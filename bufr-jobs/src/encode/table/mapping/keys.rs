//! The ecCodes key of each value of a subset whose counts are known.

use std::collections::HashMap;

use bufr_runtime::layout::Role;
use bufr_tables::model::Length;
use bufr_tables::selector::Part;
use bufr_tables::text::{counted, did_you_mean};
use bufr_typed::Descriptor;
use bufr_typed::tables::Tables;

use super::template::COUNT_KEYS;
use crate::encode::table::slots::{Slot, slots};

const ASSOCIATED_SIGNIFICANCE: Descriptor = Descriptor::new(0, 31, 21);

pub struct Keys<'a> {
    pub slots: Vec<Slot<'a>>,
    by_key: HashMap<String, usize>,
    /// How often each key without its rank stands.
    ranks: HashMap<String, usize>,
}

impl<'a> Keys<'a> {
    /// As in ecCodes, every count is 1 where its list is empty.
    pub fn new(
        parts: &'a [Part],
        tables: &Tables,
        counts: &[Vec<usize>; 3],
    ) -> Result<Self, String> {
        let mut used = [0; 3];
        let slots = slots(parts, &mut |length| {
            let (list, most) = match length {
                Length::Optional => (0, 1),
                Length::Delayed(most) => {
                    (if most <= u8::MAX.into() { 1 } else { 2 }, most as usize)
                }
                _ => {
                    return Err(
                        "the sequence has a replication that a template cannot count".into()
                    );
                }
            };
            used[list] += 1;
            match counts[list].get(used[list] - 1) {
                None if counts[list].is_empty() => Ok(1),
                None => Err(format!("{} has too few counts for the sequence", COUNT_KEYS[list])),
                Some(&count) if count > most => {
                    Err(format!("{} takes counts up to {most}", COUNT_KEYS[list]))
                }
                Some(&count) => Ok(count),
            }
        })?;
        let (mut by_key, mut ranks) = (HashMap::new(), HashMap::new());
        let (mut associated, mut significance) = (None, None);
        for (at, Slot { leaf, .. }) in slots.iter().enumerate() {
            match (leaf.role, tables.eccodes_key(leaf.descriptor)) {
                (Role::Associated, _) => associated = Some(at),
                _ if leaf.descriptor == ASSOCIATED_SIGNIFICANCE => significance = Some(at),
                (Role::Element, Some(name)) => {
                    let rank = ranks.entry(name.to_owned()).or_insert(0);
                    *rank += 1;
                    let key = format!("#{rank}#{name}");
                    if let Some(field) = associated.take() {
                        let key = format!("{key}->associatedField");
                        by_key.extend(
                            significance
                                .map(|it| (format!("{key}->associatedFieldSignificance"), it)),
                        );
                        by_key.insert(key, field);
                    }
                    by_key.insert(key, at);
                }
                _ => associated = None,
            }
        }
        Ok(Self { slots, by_key, ranks })
    }

    /// `None` for a count, which the template's lists have given.
    pub fn find(&self, key: &str) -> Result<Option<&Slot<'a>>, String> {
        let name = key.rsplit('#').next().unwrap_or(key);
        let found = self.by_key.get(key).or_else(|| self.by_key.get(&format!("#1#{key}")));
        match (found, self.ranks.get(name)) {
            (Some(&at), _) => Ok(Some(&self.slots[at])),
            _ if name.to_lowercase().ends_with("delayeddescriptorreplicationfactor") => Ok(None),
            (_, Some(&count)) => {
                Err(format!("{key}: with these counts {name} stands {}", counted(count, "time")))
            }
            _ => {
                let advice = did_you_mean(name, self.ranks.keys().map(String::as_str));
                Err(format!("{key}: the sequence has no such key{advice}"))
            }
        }
    }
}
