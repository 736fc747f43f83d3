//! Reading a JSON template of WMO's csv2bufr, in its versions 2 and 3.

use bufr_typed::Descriptor;

use crate::encode::table::tree::Json;

pub struct Mapping {
    pub header: Vec<Entry>,
    pub data: Vec<Entry>,
    /// The counts of the replications that have 031000, 031001 and 031002, each in wire order.
    pub counts: [Vec<usize>; 3],
    pub header_rows: usize,
    /// From 1.
    pub titles_row: usize,
    pub separator: u8,
    /// A quotation mark other than the double one.
    pub quote: Option<char>,
    pub wigos_id: Option<Origin>,
}

pub const COUNT_KEYS: [&str; 3] = [
    "inputShortDelayedDescriptorReplicationFactor",
    "inputDelayedDescriptorReplicationFactor",
    "inputExtendedDelayedDescriptorReplicationFactor",
];

pub struct Entry {
    pub key: String,
    pub value: Origin,
    /// The least and the greatest valid value, before scaling.
    pub limits: [Option<Origin>; 2],
    /// The power of ten, and what is then added.
    pub scaling: [Option<Origin>; 2],
}

/// Where a value comes from.
pub enum Origin {
    Constant(String),
    Column(String),
}

impl Origin {
    fn parse(text: &str) -> Result<Self, String> {
        match text.split_once(':') {
            Some(("const" | "array", value)) => Ok(Self::Constant(value.trim().into())),
            Some(("data", column)) => Ok(Self::Column(column.trim().into())),
            _ if text.is_empty() => Ok(Self::Constant(String::new())),
            _ => Err(format!("{text:?} does not start with const:, data: or array:")),
        }
    }
}

fn member<'j>(object: &'j Json, name: &str) -> Option<&'j Json> {
    let Json::Object(members) = object else { return None };
    members.iter().rfind(|it| it.0.eq_ignore_ascii_case(name)).map(|it| &it.1)
}

fn text<'j>(object: &'j Json, name: &str) -> Result<Option<&'j str>, String> {
    match member(object, name) {
        None | Some(Json::Null) => Ok(None),
        Some(Json::Text(text)) => Ok(Some(text)),
        Some(_) => Err(format!("\"{name}\" must be a single value")),
    }
}

fn list<'j>(object: &'j Json, name: &str) -> Result<&'j [Json], String> {
    match member(object, name) {
        Some(Json::Array(items)) => Ok(items),
        None if COUNT_KEYS.contains(&name) => Ok(&[]),
        _ => Err(format!("a template of csv2bufr has a list \"{name}\"")),
    }
}

impl Entry {
    fn new(object: &Json) -> Result<Self, String> {
        let key = text(object, "eccodes_key")?.ok_or("an entry lacks its \"eccodes_key\"")?;
        let origin = |name| {
            let origin = text(object, name).and_then(|it| it.map(Origin::parse).transpose());
            origin.map_err(|cause| format!("{key}: {cause}"))
        };
        let scaling = [origin("scale")?, origin("offset")?];
        if scaling[0].is_some() != scaling[1].is_some() {
            return Err(format!("{key}: \"scale\" and \"offset\" must be given together"));
        }
        Ok(Self {
            key: key.into(),
            value: origin("value")?.ok_or_else(|| format!("{key}: \"value\" is lacking"))?,
            limits: [origin("valid_min")?, origin("valid_max")?],
            scaling,
        })
    }

    pub fn origins(&self) -> impl Iterator<Item = &Origin> {
        self.limits.iter().chain(&self.scaling).flatten().chain([&self.value])
    }
}

impl Mapping {
    pub fn parse(json: &str) -> Result<Self, String> {
        let root = &Json::parse(json)?;
        let entries =
            |name| list(root, name)?.iter().map(Entry::new).collect::<Result<Vec<_>, _>>();
        let whole = |name: &str, text: Option<&str>| {
            text.and_then(|it| it.parse().ok())
                .ok_or_else(|| format!("\"{name}\" takes whole numbers"))
        };
        let counts = |name| -> Result<Vec<usize>, String> {
            let count =
                |it: &Json| whole(name, if let Json::Text(text) = it { Some(text) } else { None });
            list(root, name)?.iter().map(count).collect()
        };
        let row = |name| whole(name, text(root, name)?.or(Some("1")));
        let mapping = Self {
            header: entries("header")?,
            data: entries("data")?,
            counts: [counts(COUNT_KEYS[0])?, counts(COUNT_KEYS[1])?, counts(COUNT_KEYS[2])?],
            header_rows: row("number_header_rows")?,
            titles_row: row("column_names_row")?,
            separator: match text(root, "delimiter")?.unwrap_or(",").as_bytes() {
                &[separator @ (b',' | b';' | b'|' | b'\t')] => separator,
                _ => {
                    return Err("\"delimiter\" must be a comma, a semicolon, a bar or a tab".into());
                }
            },
            quote: text(root, "quotechar")?
                .and_then(|it| it.chars().next())
                .filter(|&it| it != '"'),
            wigos_id: text(root, "wigos_station_identifier")?.map(Origin::parse).transpose()?,
        };
        if !(1..=mapping.header_rows).contains(&mapping.titles_row) {
            return Err("\"column_names_row\" must be one of the \"number_header_rows\"".into());
        }
        Ok(mapping)
    }

    /// A value of the header that must be the same for every row.
    pub fn constant(&self, key: &str) -> Result<Option<&str>, String> {
        match self.header.iter().find(|it| it.key == key).map(|it| &it.value) {
            Some(Origin::Column(_)) => Err(format!("{key} cannot come from a column")),
            Some(Origin::Constant(text)) if !text.is_empty() => Ok(Some(text)),
            _ => Ok(None),
        }
    }

    pub fn descriptors(&self) -> Result<Vec<Descriptor>, String> {
        let all = self.constant("unexpandedDescriptors")?;
        let all = all.ok_or("the header lacks unexpandedDescriptors")?.split(',');
        let parse = |it: &str| format!("{:0>6}", it.trim()).parse::<Descriptor>();
        all.map(parse)
            .collect::<Result<_, _>>()
            .map_err(|it| format!("unexpandedDescriptors: {it}"))
    }
}
