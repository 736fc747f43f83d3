//! The type that a picked field needs.
//!
//! The compiler has the last word, through the trait `Holds`. What can be told from a type's
//! spelling is told here first, in better words.

use std::fmt;

use bufr_runtime::layout::Repr;
use bufr_tables::model::{FieldKind, Length, has_code_type, is_bare};
use syn::{Expr, GenericArgument, Lit, PathArguments, Type};

use super::find::Picked;
use crate::schema::Schema;

const PRIMITIVES: &str =
    "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize String Text";

/// Displays as the plainest type that fits.
pub struct Shape {
    path: String,
    /// Outermost first, each with the reason for it.
    layers: Vec<(Layer, String)>,
    /// The primitives that hold it, the plainest first. None do for a record.
    holders: &'static [&'static str],
    /// What stands inside the layers.
    content: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Layer {
    Optional,
    Delayed,
    Fixed(usize),
}

impl Shape {
    pub fn of(schema: &Schema, picked: &Picked<'_>) -> Self {
        let found = &picked.candidates[0];
        let mut layers: Vec<(Layer, String)> = Vec::new();
        let mut add = |layer, reason| match layers.last() {
            Some((Layer::Optional, _)) if layer == Layer::Optional => {}
            _ => layers.push((layer, reason)),
        };
        if picked.has_qualifiers {
            add(Layer::Optional, "no value may have these qualifiers".to_owned());
        }
        for step in found.steps.iter().filter(|_| !picked.has_qualifiers) {
            let (FieldKind::List(length, _), name) = (&step.field.kind, &step.field.name) else {
                continue;
            };
            match (*length, step.index) {
                (Length::Fixed(_), Some(_)) => {}
                (Length::Fixed(count), None) => {
                    add(
                        Layer::Fixed(count.into()),
                        format!("`{name}` is replicated {count} times"),
                    );
                }
                (Length::Optional, _) => add(Layer::Optional, format!("`{name}` can be absent")),
                (_, Some(at)) => add(Layer::Optional, format!("`{name}` may have no item {at}")),
                (_, None) => add(Layer::Delayed, format!("`{name}` is replicated")),
            }
        }
        let (holders, content) = match &found.end().kind {
            FieldKind::Value(leaf) => {
                if !is_bare(leaf) {
                    add(Layer::Optional, format!("`{}` can be missing", found.name()));
                }
                let (least, greatest) = leaf.coding.range();
                let repr = if found.reading.conversion.is_some() { Repr::F64 } else { leaf.repr() };
                let content = match repr {
                    _ if found.reading.conversion.is_some() => "a converted number".to_owned(),
                    Repr::Text => "text".to_owned(),
                    _ if has_code_type(leaf) => {
                        format!("a `{}`", schema.model.codes[&leaf.descriptor].name)
                    }
                    _ if leaf.depends_on_data() => "a number".to_owned(),
                    _ => format!("a number from {least} to {greatest}"),
                };
                (holders(repr), content)
            }
            _ => (&[][..], "a group of fields".to_owned()),
        };
        Self { path: found.to_string(), layers, holders, content }
    }

    /// That of a kind's column.
    pub fn of_column(name: &str, holders: &'static [&'static str], content: &str) -> Self {
        let layers = vec![(Layer::Optional, format!("`{name}` can be missing"))];
        Self { path: name.into(), layers, holders, content: content.into() }
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    /// What it is, and what to write.
    pub fn advice(&self) -> String {
        let content = &self.content;
        match self.holders {
            [] => format!(
                "it is {content}: write `{self}`, where `T` is its generated type, or a struct \
                 that picks from it with `#[bufr(sequence = .., within = \"..\")]`"
            ),
            _ => format!("it is {content}: write `{self}`"),
        }
    }

    /// Finds no fault beyond a name that it does not know, which may be an alias.
    pub fn check(&self, mut field_type: &Type) -> Result<(), String> {
        let refuse = |fault: String| Err(format!("{fault}\nhelp: {}", self.advice()));
        let path = &self.path;
        let needless_list = || refuse(format!("`{path}` needs one `Vec` or array fewer"));
        for (depth, (layer, reason)) in self.layers.iter().enumerate() {
            let is_innermost = depth + 1 == self.layers.len();
            field_type = match (*layer, Spelling::of(field_type)) {
                (_, Spelling::Unknown) => return Ok(()),
                (Layer::Optional, Spelling::Option(inner)) => inner,
                (Layer::Optional, Spelling::Vec(_) | Spelling::Array(..)) if is_innermost => {
                    return needless_list();
                }
                (Layer::Optional, _) => return refuse(format!("an `Option` is needed: {reason}")),
                (_, Spelling::Vec(inner)) => inner,
                (Layer::Fixed(count), Spelling::Array(inner, length)) => match length {
                    Some(length) if length != count => {
                        return refuse(format!("the array has {length} items, but {reason}"));
                    }
                    _ => inner,
                },
                _ => return refuse(format!("a `Vec` or an index is needed: {reason}")),
            };
        }
        match Spelling::of(field_type) {
            Spelling::Unknown => Ok(()),
            Spelling::Primitive(name) if self.holders.contains(&name.as_str()) => Ok(()),
            Spelling::Primitive(name) => {
                let others = match self.holders {
                    [] | [_] => String::new(),
                    all => format!(
                        "\nnote: these lose nothing under any table version: {}",
                        all.join(", ")
                    ),
                };
                Err(format!("`{name}` cannot hold `{path}`\nhelp: {}{others}", self.advice()))
            }
            Spelling::Borrowed => {
                refuse("the struct owns its values, and cannot borrow".to_owned())
            }
            Spelling::Option(_) => refuse(format!("`{path}` needs one `Option` fewer")),
            Spelling::Vec(_) | Spelling::Array(..) => needless_list(),
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let wrap = |inner: String, (layer, _): &(Layer, String)| match layer {
            Layer::Optional => format!("Option<{inner}>"),
            Layer::Delayed => format!("Vec<{inner}>"),
            Layer::Fixed(count) => format!("[{inner}; {count}]"),
        };
        let core = self.holders.first().unwrap_or(&"T");
        f.write_str(&self.layers.iter().rfold((*core).to_owned(), wrap))
    }
}

/// A narrower integer would not do even for a month: a message's tables may widen any element.
fn holders(repr: Repr) -> &'static [&'static str] {
    match repr {
        Repr::F64 => &["f64"],
        Repr::I32 => &["i32", "i64", "i128", "f64"],
        Repr::I64 => &["i64", "i128"],
        Repr::U32 => &["u32", "u64", "u128", "i64", "i128", "f64"],
        Repr::U64 => &["u64", "u128", "i128"],
        Repr::Text => &["String", "Text"],
    }
}

/// What a type's outermost name says.
enum Spelling<'a> {
    Option(&'a Type),
    Vec(&'a Type),
    /// Boxed or not, with its length if that is a literal.
    Array(&'a Type, Option<usize>),
    Primitive(String),
    Borrowed,
    Unknown,
}

impl<'a> Spelling<'a> {
    fn of(written: &'a Type) -> Self {
        let last = match written {
            Type::Group(group) => return Self::of(&group.elem),
            Type::Paren(paren) => return Self::of(&paren.elem),
            Type::Reference(_) => return Self::Borrowed,
            Type::Array(array) => return Self::Array(&array.elem, literal(&array.len)),
            Type::Path(path) if path.qself.is_none() => path.path.segments.last(),
            _ => None,
        };
        let Some(last) = last else { return Self::Unknown };
        let name = last.ident.to_string();
        let argument = match &last.arguments {
            PathArguments::AngleBracketed(list) => list.args.first(),
            _ => None,
        };
        match (name.as_str(), argument) {
            ("Option", Some(GenericArgument::Type(inner))) => Self::Option(inner),
            ("Vec", Some(GenericArgument::Type(inner))) => Self::Vec(inner),
            ("Box", Some(GenericArgument::Type(inner @ Type::Array(_)))) => Self::of(inner),
            (_, None) if PRIMITIVES.split(' ').any(|it| it == name) => Self::Primitive(name),
            _ => Self::Unknown,
        }
    }
}

fn literal(length: &Expr) -> Option<usize> {
    let Expr::Lit(length) = length else { return None };
    let Lit::Int(length) = &length.lit else { return None };
    length.base10_parse().ok()
}
