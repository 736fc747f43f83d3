//! The attributes and derives that a build script puts on chosen types and fields.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, Path, Token};

use super::cargo::script_error;
use super::reuse::Reused;
use super::tokens::ident;
use crate::model::{CodeType, Field, Model, RecordSource, RecordType};
use crate::text::did_you_mean;
use crate::{Diagnostic, Diagnostics, Element, ElementKind, Tables};

/// The calls of `derive`, `type_attribute` and `field_attribute`, in order.
#[derive(Clone, Debug, Default)]
pub(super) struct Attributes(Vec<Choice>);

/// One such call. It is kept as text because tokens cannot pass between threads.
#[derive(Clone, Debug)]
struct Choice {
    method: Method,
    pattern: String,
    text: String,
}

/// The method of `Build` that made a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Derive,
    TypeAttribute,
    FieldAttribute,
}

/// A type that can be chosen.
#[derive(Clone, Copy)]
pub(super) enum Target<'a> {
    Record(&'a RecordType),
    Code(&'a Element, &'a CodeType),
}

impl Target<'_> {
    fn path(self) -> String {
        match self {
            Self::Record(record) => record.name.clone(),
            Self::Code(_, code) => format!("codes::{}", code.name),
        }
    }

    /// A `*` in a pattern stays within one module, so that `*` alone chooses no code type.
    fn matches(self, pattern: &str) -> bool {
        match self {
            Self::Record(record) => {
                let digits = pattern.strip_prefix('D').unwrap_or(pattern);
                matches_name(pattern, &record.name)
                    || matches!(record.source, RecordSource::Sequence(it) if it.to_string() == digits)
            }
            Self::Code(element, code) => {
                pattern.strip_prefix("codes::").is_some_and(|it| matches_name(it, &code.name))
                    || element.descriptor.to_string() == pattern
            }
        }
    }

    /// Whether the generated source implements this trait without being asked.
    fn implements(self, name: &Path) -> bool {
        let is_among = |names: &[&str]| names.iter().any(|it| name.is_ident(it));
        is_among(&["Clone", "Debug", "PartialEq"])
            || match self {
                Self::Record(_) => is_among(&["Default"]),
                Self::Code(element, _) => {
                    is_among(&["Copy", "Eq", "Hash"])
                        || element.kind == ElementKind::Flags && is_among(&["Default"])
                }
            }
    }
}

/// Whether `name` is `pattern`, in which each `*` stands for any characters.
fn matches_name(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == name };
    name.strip_prefix(start).is_some_and(|name| {
        // Names are ASCII.
        (0..=name.len()).any(|skipped| matches_name(rest, &name[skipped..]))
    })
}

impl Choice {
    fn has_type(&self, target: Target<'_>) -> bool {
        self.method != Method::FieldAttribute && target.matches(&self.pattern)
    }

    fn has_field(&self, record: &RecordType, field: &Field) -> bool {
        self.method == Method::FieldAttribute
            && self.pattern.split_once('.').is_some_and(|(of_type, of_field)| {
                Target::Record(record).matches(of_type) && matches_name(of_field, &field.name)
            })
    }

    /// The traits that it derives, and its other attributes.
    fn parse(&self) -> syn::Result<(Vec<Path>, TokenStream)> {
        let traits = Punctuated::<Path, Token![,]>::parse_terminated;
        if self.method == Method::Derive {
            return Ok((traits.parse_str(&self.text)?.into_iter().collect(), TokenStream::new()));
        }
        let attributes = Attribute::parse_outer.parse_str(&self.text)?;
        // Each attribute is two tokens: `#`, and the rest in brackets.
        let tokens: Vec<TokenTree> = self.text.parse::<TokenStream>()?.into_iter().collect();
        let (mut derived, mut others) = (Vec::new(), TokenStream::new());
        for (attribute, tokens) in attributes.iter().zip(tokens.chunks(2)) {
            if attribute.path().is_ident("derive") && self.method == Method::TypeAttribute {
                derived.extend(attribute.parse_args_with(traits)?);
            } else {
                others.extend(tokens.iter().cloned());
            }
        }
        Ok((derived, others))
    }

    fn error(&self, cause: &str) -> Diagnostic {
        let method = match self.method {
            Method::Derive => "derive",
            Method::TypeAttribute => "type_attribute",
            Method::FieldAttribute => "field_attribute",
        };
        script_error(format!("`{method}({:?}, {:?})`: {cause}", self.pattern, self.text))
    }

    fn check_text(&self) -> Option<Diagnostic> {
        let cause = match self.parse() {
            Ok((derived, others)) if !derived.is_empty() || !others.is_empty() => return None,
            Ok(_) => "there is nothing to add".to_owned(),
            Err(error) => error.to_string(),
        };
        Some(self.error(&cause).with_hint(match self.method {
            Method::Derive => "list traits, as in \"Eq, serde::Serialize\"",
            _ => "write whole attributes, as in \"#[non_exhaustive]\"",
        }))
    }

    /// `types` has each type of the model, and whether it is reused.
    fn check_pattern(&self, types: &[(Target<'_>, bool)]) -> Option<Diagnostic> {
        let mut has_reused = false;
        for &(target, is_reused) in types {
            let has_a_field =
                |it: &RecordType| it.fields.iter().any(|field| self.has_field(it, field));
            if self.has_type(target) || matches!(target, Target::Record(it) if has_a_field(it)) {
                if !is_reused {
                    return None;
                }
                has_reused = true;
            }
        }
        if has_reused {
            let error = self.error("this matches only types that are reused from bufr-typed");
            let hint = "`select` a sequence to get a type of your own, or leave its feature out \
                        of `reuse_types_from`";
            return Some(error.with_hint(hint));
        }
        let (of_type, of_field) = match (self.method, self.pattern.split_once('.')) {
            (Method::FieldAttribute, Some(parts)) => parts,
            (Method::FieldAttribute, None) => {
                let hint =
                    "write the type, a dot and the field, as in \"D307080.date\" or \"*.date\"";
                return Some(self.error("this names no field").with_hint(hint));
            }
            _ => (self.pattern.as_str(), ""),
        };
        let (mut paths, mut fields, mut has_type) = (Vec::new(), Vec::new(), false);
        for &(target, _) in types {
            paths.push(target.path());
            has_type |= target.matches(of_type);
            if let (Target::Record(record), true) = (target, target.matches(of_type)) {
                fields.extend(record.fields.iter().map(|field| field.name.clone()));
            }
        }
        let (kind, wanted, names) =
            if has_type { ("field", of_field, fields) } else { ("type", of_type, paths) };
        let suggestion = did_you_mean(wanted, names.iter().map(String::as_str));
        Some(self.error(&format!("no generated {kind} matches `{wanted}`{suggestion}")))
    }
}

impl Attributes {
    pub fn push(&mut self, method: Method, pattern: &str, text: &str) {
        self.0.push(Choice { method, pattern: pattern.to_owned(), text: text.to_owned() });
    }

    /// An error for each choice that is not Rust, or that has no effect.
    pub fn check(&self, tables: &Tables, model: &Model, reused: &Reused) -> Diagnostics {
        let mut types = Vec::new();
        for (id, record) in model.records.iter().enumerate() {
            types.push((Target::Record(record), reused.has_record(id)));
        }
        for (&descriptor, code) in &model.codes {
            let target = tables.element(descriptor).map(|element| Target::Code(element, code));
            types.extend(target.map(|target| (target, reused.has_code(descriptor))));
        }
        let mut errors = Diagnostics::default();
        for choice in &self.0 {
            errors.extend(choice.check_text());
            errors.extend(choice.check_pattern(&types));
        }
        errors
    }

    /// The type's further derives, then its other attributes, which those derives may read.
    pub fn on_type(&self, target: Target<'_>) -> TokenStream {
        let (derived, others) = self.of_type(target);
        if derived.is_empty() {
            return others;
        }
        let paths = derived.iter().map(|path| {
            let root = path.leading_colon.is_some().then(|| quote!(::));
            let names = path.segments.iter().map(|segment| &segment.ident);
            quote!(#root #(#names)::*)
        });
        quote!(#[derive(#(#paths),*)] #others)
    }

    pub fn on_field(&self, record: &RecordType, field: &Field) -> TokenStream {
        let mut attributes = TokenStream::new();
        for choice in self.0.iter().filter(|it| it.has_field(record, field)) {
            attributes.extend(choice.parse().unwrap_or_default().1);
        }
        attributes
    }

    /// For the serde macros: `only [..]` with the traits that the user does not derive, or nothing
    /// if the user derives neither.
    pub fn serde_traits_left(&self, target: Target<'_>) -> Option<TokenStream> {
        let (derived, _) = self.of_type(target);
        let is_left = |name: &&str| !derived.iter().any(|path| last_name(path) == *name);
        let left: Vec<_> =
            ["Serialize", "Deserialize"].into_iter().filter(is_left).map(ident).collect();
        (left.len() < 2).then(|| quote!(only [#(#left),*]))
    }

    /// Patterns overlap, so a trait that the type has already is left out.
    fn of_type(&self, target: Target<'_>) -> (Vec<Path>, TokenStream) {
        let (mut derived, mut others) = (Vec::<Path>::new(), TokenStream::new());
        for choice in self.0.iter().filter(|it| it.has_type(target)) {
            let (traits, attributes) = choice.parse().unwrap_or_default();
            for path in traits {
                if !target.implements(&path) && !derived.iter().any(|it| is_same(it, &path)) {
                    derived.push(path);
                }
            }
            others.extend(attributes);
        }
        (derived, others)
    }
}

fn last_name(path: &Path) -> String {
    path.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default()
}

fn is_same(one: &Path, other: &Path) -> bool {
    one.segments.iter().map(|it| &it.ident).eq(other.segments.iter().map(|it| &it.ident))
}
