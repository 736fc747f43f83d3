//! A subset as ecCodes lists it: keys and their values, each at a level of a hierarchy.

use std::collections::HashMap;

use bufr_typed::tables::{ElementKind, Tables};
use bufr_typed::untyped::{Data, Role, Subset, Value};
use bufr_typed::{Descriptor, Message};

use super::frame::Scalar;
use super::keys::{Key, Keys};

/// The caches start again when there are more sets of tables than this.
const MOST_TABLES: usize = 64;

const ASSOCIATED_FIELD_SIGNIFICANCE: Descriptor = Descriptor::new(0, 31, 21);

#[derive(Clone)]
pub struct Item {
    pub key: Key,
    pub level: usize,
    pub value: Scalar,
    /// Whether it is of class 31, such as a replication's count, or an attribute of another key.
    pub is_auxiliary: bool,
}

/// The coordinates in force: the elements of classes 0 to 9, each inside the one before it.
#[derive(Default)]
pub struct Hierarchy(Vec<Key>);

impl Hierarchy {
    /// The level of the next key. A coordinate that comes again ends all that was inside it.
    pub fn level_of(&mut self, key: Key, is_coordinate: bool) -> usize {
        if !is_coordinate {
            return self.0.len();
        }
        let level = self.0.iter().rposition(|&it| it == key).unwrap_or(self.0.len());
        self.0.truncate(level);
        self.0.push(key);
        level
    }
}

/// What is known of an element in one set of tables.
#[derive(Clone, Copy)]
struct Element {
    key: Key,
    is_integer: bool,
}

/// The centre, the sub-centre, both versions, and the id of the file's own tables.
type TablesId = (u16, u16, u8, u8, u64);

/// Finds the wanted items of subsets.
pub struct Lister {
    wants_all: bool,
    wants_attributes: bool,
    subset_number: Key,
    /// For each set of tables, by class and entry.
    elements: HashMap<TablesId, Vec<Option<Element>>>,
    /// The wanted values of the last subset, by index. Compressed subsets all have the same.
    places: Vec<(usize, bool, Item)>,
}

impl Lister {
    pub fn new(keys: &mut Keys, wants_all: bool) -> Self {
        let wants_attributes = keys.wanted().any(|name| name.contains("->"));
        let (elements, places) = Default::default();
        let subset_number = keys.named("subsetNumber");
        Self { wants_all, wants_attributes, subset_number, elements, places }
    }

    /// Replaces `items` with those of the subset. Subsets must come in order, from the first.
    pub fn list(
        &mut self,
        (message, data): (&Message<'_>, &Data<'_>),
        subset: Subset<'_>,
        keys: &mut Keys,
        items: &mut Vec<Item>,
    ) {
        let is_compressed = message.header().is_compressed();
        if subset.index() == 0 || !is_compressed {
            self.find_places(message, data.tables(), subset, keys);
        }
        items.clear();
        if !is_compressed && (self.wants_all || keys.is_wanted(self.subset_number)) {
            let value = Scalar::Integer(subset.index() as i64 + 1);
            items.push(Item { key: self.subset_number, level: 0, value, is_auxiliary: false });
        }
        let values = subset.values();
        items.extend(self.places.iter().filter_map(|(index, is_integer, item)| {
            Some(Item { value: scalar(values.clone().nth(*index)?, *is_integer), ..*item })
        }));
    }

    fn find_places(
        &mut self,
        message: &Message<'_>,
        tables: &Tables,
        subset: Subset<'_>,
        keys: &mut Keys,
    ) {
        let (header, own) = (message.header(), message.embedded_tables().map_or(0, |it| it.id()));
        let (master, local) = (header.master_version(), header.local_version());
        let (centre, sub_centre) =
            if local == 0 && own == 0 { (0, 0) } else { (header.centre(), header.sub_centre()) };
        let id = (centre, sub_centre, master, local, own);
        if self.elements.len() >= MOST_TABLES && !self.elements.contains_key(&id) {
            self.elements.clear();
        }
        let elements = self.elements.entry(id).or_insert_with(|| vec![None; 1 << 14]);
        let mut hierarchy = Hierarchy::default();
        if !header.is_compressed() {
            hierarchy.level_of(self.subset_number, true);
        }
        self.places.clear();
        for (index, value) in subset.values().enumerate() {
            // A marker's value has the key of the element that it marks, unless it is a substitute.
            let marked = (value.role() == Role::Marker && value.descriptor().x() != 23)
                .then(|| value.describes())
                .flatten();
            let (descriptor, role) =
                (marked.unwrap_or(value).descriptor(), marked.unwrap_or(value).role());
            let Element { key, is_integer } = match role {
                Role::InlineText => Element { key: keys.named("text"), is_integer: false },
                Role::Element | Role::Count | Role::Unknown
                    if descriptor != ASSOCIATED_FIELD_SIGNIFICANCE =>
                {
                    *elements[usize::from(descriptor.to_bits() & 0x3FFF)]
                        .get_or_insert_with(|| element(tables, descriptor, keys))
                }
                _ => continue,
            };
            let is_coordinate = descriptor.f() == 0 && descriptor.x() < 10;
            let level = hierarchy.level_of(key, is_coordinate);
            let item =
                Item { key, level, value: Scalar::Missing, is_auxiliary: descriptor.x() == 31 };
            // A quality value is an attribute of its element, and not a key.
            if (self.wants_all || keys.is_wanted(key))
                && (marked.is_some() || value.describes().is_none())
            {
                self.places.push((index, is_integer, item));
            }
            for attached in self.wants_attributes.then(|| value.attachments()).into_iter().flatten()
            {
                let name = format!("{}->{}", keys.name(key), attribute_name(attached, tables));
                let (key, level) = (keys.named(&name), level + usize::from(is_coordinate));
                if keys.is_wanted(key) {
                    let item = Item { key, level, value: Scalar::Missing, is_auxiliary: true };
                    self.places.push((attached.index(), attached.role() == Role::Element, item));
                }
            }
        }
    }
}

/// An element that ecCodes has no key for goes by its mnemonic, or else its descriptor.
fn element(tables: &Tables, descriptor: Descriptor, keys: &mut Keys) -> Element {
    let entry = tables.element(descriptor);
    let key = match entry.and_then(|it| it.mnemonic()).or(tables.eccodes_key(descriptor)) {
        Some(name) => keys.named(name),
        None => keys.named(&descriptor.to_string()),
    };
    Element { key, is_integer: entry.is_none_or(|it| it.scale == 0) }
}

fn attribute_name<'a>(attached: Value<'_>, tables: &'a Tables) -> &'a str {
    match (attached.role(), attached.descriptor().x()) {
        (Role::Associated, _) => "associatedField",
        (Role::Marker, 23) => "substitutedValue",
        (Role::Marker, 24) => "firstOrderStatisticalValue",
        (Role::Marker, 25) => "differenceStatisticalValue",
        (Role::Marker, _) => "replacedRetainedValue",
        _ => tables.eccodes_key(attached.descriptor()).unwrap_or_default(),
    }
}

/// With the rounding of ecCodes, which multiplies by a power of ten: 49.43 is 49.43000000000001.
/// A filter on a number that a user took from pdbufr then finds the same rows.
#[inline(always)]
fn scalar(value: Value<'_>, is_integer: bool) -> Scalar {
    match (value.decimal(), value.text()) {
        (Some(number), _) if is_integer && number.scale() == 0 => Scalar::Integer(number.digits()),
        (Some(number), _) => {
            let step =
                |factor: f64, _| if number.scale() > 0 { factor / 10.0 } else { factor * 10.0 };
            Scalar::Float(
                number.digits() as f64 * (0..number.scale().unsigned_abs()).fold(1.0, step),
            )
        }
        (None, Some(text)) if text.to_str().chars().all(|it| it == '\u{FF}') => {
            Scalar::Text("".into())
        }
        (None, Some(text)) => Scalar::Text(text.to_str().into()),
        (None, None) if value.field().kind() == ElementKind::Text => Scalar::Text("".into()),
        (None, None) => Scalar::Missing,
    }
}
