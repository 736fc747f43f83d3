//! How a field is spelt in Rust: its types, its default, and the calls that read and write it.

use bufr_runtime::Coding;
use bufr_runtime::layout::{Kind, Leaf, Repr};

use super::writer::integer;
use crate::model::{Field, FieldKind, Length, Model, has_code_type, is_bare};

/// Arrays above this many bytes are boxed, to keep large types off the stack.
const LARGEST_INLINE_ARRAY: usize = 16 << 10;

#[derive(Clone, Copy)]
pub(super) struct Spelling<'a> {
    pub model: &'a Model,
    /// The approximate size of each record, in bytes.
    pub sizes: &'a [usize],
}

impl Spelling<'_> {
    pub fn sizes(model: &Model) -> Vec<usize> {
        let mut sizes = Vec::new();
        for record in &model.records {
            let spelling = Spelling { model, sizes: &sizes };
            sizes.push(record.fields.iter().map(|field| spelling.size(field)).sum());
        }
        sizes
    }

    /// Decides which arrays are boxed, which is API: these figures must not follow the platform.
    fn size(self, field: &Field) -> usize {
        match &field.kind {
            FieldKind::Value(_) => 16,
            FieldKind::Record(id) => self.sizes[*id],
            FieldKind::List(Length::Fixed(count), item) if !self.is_boxed(*count, item) => {
                usize::from(*count) * self.size(item)
            }
            FieldKind::List(Length::Optional, item) => self.size(item),
            FieldKind::List(..) => 24,
        }
    }

    fn is_boxed(self, count: u8, item: &Field) -> bool {
        usize::from(count) * self.size(item) > LARGEST_INLINE_ARRAY
    }

    fn scalar(self, leaf: &Leaf) -> String {
        if has_code_type(leaf) {
            return format!("codes::{}", self.model.codes[&leaf.descriptor].name);
        }
        match leaf.repr() {
            Repr::Text => "Text".to_owned(),
            number => format!("{number:?}").to_lowercase(),
        }
    }

    pub fn owned_type(self, field: &Field) -> String {
        match &field.kind {
            FieldKind::Value(leaf) if is_bare(leaf) => self.scalar(leaf),
            FieldKind::Value(leaf) => format!("Option<{}>", self.scalar(leaf)),
            FieldKind::Record(id) => self.model.records[*id].name.clone(),
            FieldKind::List(length, item) => {
                let item_type = self.owned_type(item);
                match *length {
                    Length::Fixed(count) if self.is_boxed(count, item) => {
                        format!("Box<[{item_type}; {count}]>")
                    }
                    Length::Fixed(count) => format!("[{item_type}; {count}]"),
                    Length::Optional => format!("Option<{item_type}>"),
                    _ => format!("Vec<{item_type}>"),
                }
            }
        }
    }

    pub fn view_type(self, field: &Field) -> String {
        match &field.kind {
            FieldKind::Value(leaf) if leaf.repr() == Repr::Text => "Option<TextRef<'a>>".to_owned(),
            FieldKind::Value(_) => self.owned_type(field),
            FieldKind::Record(_) => format!("{}View<'a>", self.owned_type(field)),
            FieldKind::List(Length::Optional, item) => format!("Option<{}>", self.view_type(item)),
            FieldKind::List(_, item) => format!("List<'a, {}>", self.owned_type(item)),
        }
    }

    /// The body of a view's getter.
    pub fn view_read(self, field: &Field) -> String {
        let member = field.member;
        match &field.kind {
            FieldKind::Value(leaf) => {
                let (method, arguments) = value_call(field, leaf);
                let unwrap = if is_bare(leaf) { ".unwrap_or_default()" } else { "" };
                format!("self.0.{method}({arguments}){unwrap}")
            }
            FieldKind::Record(_) => {
                format!("{}View(self.0.record({}))", self.owned_type(field), at(field))
            }
            FieldKind::List(Length::Optional, item) => {
                format!("self.0.list::<{}>({member}).get(0)", self.owned_type(item))
            }
            FieldKind::List(..) => format!("self.0.list({member})"),
        }
    }

    /// The type and body of a getter among the columns.
    pub fn column(self, field: &Field) -> (String, String) {
        let call = |method| format!("self.0.{method}({}, \"{}\")", field.member, field.name);
        match &field.kind {
            FieldKind::Value(leaf) => (format!("A::Column<{}>", self.scalar(leaf)), call("column")),
            FieldKind::Record(_) => {
                let name = self.owned_type(field);
                (format!("{name}Columns<A>"), format!("{name}Columns({})", call("record")))
            }
            FieldKind::List(_, item) => {
                (format!("A::List<{}>", self.owned_type(item)), call("list"))
            }
        }
    }

    /// The call that gives a field of `self` to `out`.
    pub fn write(self, field: &Field) -> String {
        let name = &field.name;
        match &field.kind {
            FieldKind::Value(leaf) if is_bare(leaf) => {
                format!("out.value(\"{name}\", &Some(self.{name}))")
            }
            FieldKind::Value(_) => format!("out.value(\"{name}\", &self.{name})"),
            FieldKind::Record(_) => format!("out.record(\"{name}\", &self.{name})"),
            FieldKind::List(Length::Fixed(_), _) => {
                format!("out.array(\"{name}\", self.{name}.as_slice())")
            }
            FieldKind::List(..) => format!("out.list(\"{name}\", self.{name}.as_slice())"),
        }
    }

    /// The field's default, unless `#[derive(Default)]` would give it.
    pub fn special_default(self, field: &Field) -> Option<String> {
        match &field.kind {
            FieldKind::Value(leaf) => {
                let number = leaf.default_value()?;
                let value = match leaf.repr() {
                    Repr::F64 => format!("{:?}", number.to_f64()),
                    _ if has_code_type(leaf) => {
                        let code = &self.model.codes[&leaf.descriptor];
                        let is_code = leaf.kind == Kind::Code;
                        let is_it = |figure: u64| is_code && number.to_i64() == Some(figure as i64);
                        match code.constants.iter().find(|(_, figure, _)| is_it(*figure)) {
                            Some((constant, ..)) => format!("codes::{}::{constant}", code.name),
                            None => format!("codes::{}({number})", code.name),
                        }
                    }
                    _ => number.to_string(),
                };
                if is_bare(leaf) {
                    Some(value).filter(|it| it != "0")
                } else {
                    Some(format!("Some({value})"))
                }
            }
            FieldKind::List(Length::Fixed(count), item) => {
                let (special, is_boxed) = (self.special_default(item), self.is_boxed(*count, item));
                // The standard library's `Default` stops at 32 items.
                (special.is_some() || is_boxed || *count > 32).then(|| {
                    let make = if is_boxed { "boxed_array" } else { "::core::array::from_fn" };
                    format!("{make}(|_| {})", special.as_deref().unwrap_or("Default::default()"))
                })
            }
            FieldKind::Record(_) | FieldKind::List(..) => None,
        }
    }

    pub fn default(self, field: &Field) -> String {
        self.special_default(field).unwrap_or_else(|| match &field.kind {
            FieldKind::Value(leaf) if is_bare(leaf) => "0".to_owned(),
            FieldKind::Value(_) | FieldKind::List(Length::Optional, _) => "None".to_owned(),
            FieldKind::Record(_) | FieldKind::List(Length::Fixed(_), _) => {
                "Default::default()".to_owned()
            }
            FieldKind::List(..) => "Vec::new()".to_owned(),
        })
    }
}

fn at(field: &Field) -> String {
    let place = field.place;
    format!(
        "at({}, {}, {}, {})",
        field.member, place.after, place.offset.bits, place.offset.columns
    )
}

/// The call that fills a field of `self` from the loader `from`.
pub(super) fn load(field: &Field) -> String {
    let (name, member) = (&field.name, field.member);
    let (method, arguments) = match &field.kind {
        FieldKind::Value(leaf) => value_call(field, leaf),
        FieldKind::Record(_) => ("record", at(field)),
        FieldKind::List(Length::Fixed(_), _) => {
            return format!("from.array(self.{name}.as_mut_slice(), {member})");
        }
        FieldKind::List(Length::Optional, _) => ("optional", member.to_string()),
        FieldKind::List(..) => ("vec", member.to_string()),
    };
    format!("from.{method}(&mut self.{name}, {arguments})")
}

/// The method of a cursor or a loader that reads a value, and its arguments.
fn value_call(field: &Field, leaf: &Leaf) -> (&'static str, String) {
    let Coding { width, scale, reference, .. } = leaf.coding;
    if leaf.repr() == Repr::Text {
        ("text", field.member.to_string())
    } else if !leaf.depends_on_data() && leaf.coding == Coding::new(width, scale, reference) {
        ("value", format!("{}, Coding::new({width}, {scale}, {})", at(field), integer(reference)))
    } else if !leaf.depends_on_data() && leaf.coding == Coding::bits(width) {
        ("value", format!("{}, Coding::bits({width})", at(field)))
    } else {
        ("bound_value", field.member.to_string())
    }
}
