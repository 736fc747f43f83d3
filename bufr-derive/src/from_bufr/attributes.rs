//! The `#[bufr(..)]` attributes.

use bufr_tables::selector::{Key, Selector};
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::{Attribute, DeriveInput, Lit, LitStr, Path};

use crate::descriptors::{self, Written};
use crate::schema::Folders;

/// What a struct picks from.
pub struct OnStruct {
    /// None if the macro is to generate the type.
    pub sequence: Option<Path>,
    pub descriptors: Vec<Written>,
    pub within: Option<LitStr>,
    /// The name of a kind, in place of all the above.
    pub kind: Option<LitStr>,
    pub folders: Folders,
}

impl OnStruct {
    pub fn parse(input: &DeriveInput) -> syn::Result<Self> {
        let (mut sequence, mut list, mut within) = (None::<Path>, None, None);
        let (mut folders, mut kind) = (Folders::default(), None::<LitStr>);
        settings(&input.attrs, |meta| {
            if meta.path.is_ident("sequence") || meta.path.is_ident("descriptors") {
                let value = meta.value()?;
                if meta.path.is_ident("sequence") && !value.peek(Lit) {
                    return once(&mut sequence, value.parse()?, &meta, "the type");
                }
                let written = descriptors::list(&descriptors::literals(value)?)?;
                once(&mut list, written, &meta, "the list of descriptors")
            } else if meta.path.is_ident("within") {
                once(&mut within, meta.value()?.parse()?, &meta, "the part")
            } else if meta.path.is_ident("kind") {
                once(&mut kind, kind_name(meta.value()?)?, &meta, "the kind")
            } else if folders.parse(&meta)? {
                Ok(())
            } else {
                Err(meta.error(
                    "expected `sequence`, `kind`, `descriptors`, `within`, `tables` or `amend`",
                ))
            }
        })?;
        let descriptors = match (list, &sequence) {
            (None, None) if kind.is_some() && within.is_none() => Vec::new(),
            _ if let Some(kind) = &kind => {
                let message = "a kind goes without `sequence`, `descriptors` and `within`";
                return Err(syn::Error::new(kind.span(), message));
            }
            (Some(list), _) => list,
            (None, Some(sequence)) => vec![descriptor_in(sequence)?],
            (None, None) => {
                let message = "say what to pick from, as in `#[bufr(sequence = 310077)]`";
                return Err(syn::Error::new(input.ident.span(), message));
            }
        };
        Ok(Self { sequence, descriptors, within, kind, folders })
    }

    /// Whether the type is spelt as one of `bufr-typed`'s, which the crate's tables do not change.
    pub fn is_bundled(&self) -> bool {
        let first = self.sequence.as_ref().and_then(|path| path.segments.first());
        first.is_some_and(|segment| segment.ident == "bufr_typed")
    }
}

/// `"surface"`, `surface`, or the path of its struct.
fn kind_name(input: syn::parse::ParseStream<'_>) -> syn::Result<LitStr> {
    if input.peek(LitStr) {
        return input.parse();
    }
    let path: Path = input.parse()?;
    let last = path
        .segments
        .last()
        .map(|segment| &segment.ident)
        .ok_or_else(|| input.error("expected a kind"))?;
    Ok(LitStr::new(&heck::ToSnakeCase::to_snake_case(&*last.to_string()), last.span()))
}

/// The descriptor that ends a generated type's name. A macro sees no more of a type than that.
fn descriptor_in(sequence: &Path) -> syn::Result<Written> {
    let last = sequence.segments.last().map(|segment| &segment.ident);
    let name = last.map(ToString::to_string).unwrap_or_default();
    let digits = name.get(name.len().saturating_sub(6)..).unwrap_or_default();
    match (descriptors::six_digits(digits), last) {
        (Ok(descriptor), Some(last)) if descriptor.f() == 3 => {
            Ok(Written { descriptor, span: last.span() })
        }
        _ => {
            let message = format!(
                "the name `{name}` does not end in a sequence's descriptor\n\
                 help: say what it stands for, as in `sequence = {name}, descriptors = 301150 307080`"
            );
            Err(syn::Error::new_spanned(sequence, message))
        }
    }
}

/// What a field picks.
pub enum OnField {
    Skip,
    Pick { path: Selector, span: Span, unit: Option<LitStr> },
}

impl OnField {
    pub fn parse(field: &syn::Field) -> syn::Result<Self> {
        // A choice of `None` is `skip`.
        let (mut choice, mut unit) = (None, None::<LitStr>);
        settings(&field.attrs, |meta| {
            let chosen = match meta.path.get_ident().map(ToString::to_string).as_deref() {
                Some("unit") => return once(&mut unit, meta.value()?.parse()?, &meta, "the unit"),
                Some("skip") => None,
                Some("name" | "path") => {
                    let text: LitStr = meta.value()?.parse()?;
                    let path = Selector::parse(&text.value());
                    Some((path.map_err(|cause| syn::Error::new(text.span(), cause))?, text.span()))
                }
                Some("descriptor") => {
                    let list = descriptors::list(&descriptors::literals(meta.value()?)?)?;
                    let [Written { descriptor, span }] = list[..] else {
                        return Err(meta.error("a field picks one descriptor"));
                    };
                    Some((Selector::of(Key::Descriptor(descriptor)), span))
                }
                _ => {
                    return Err(
                        meta.error("expected `name`, `descriptor`, `path`, `unit` or `skip`")
                    );
                }
            };
            once(&mut choice, chosen, &meta, "what to pick")
        })?;
        match (choice, &field.ident) {
            (Some(None), _) => unit.map_or(Ok(Self::Skip), |unit| {
                Err(syn::Error::new(unit.span(), "a skipped field has no unit to check"))
            }),
            (Some(Some((path, span))), _) => Ok(Self::Pick { path, span, unit }),
            (None, Some(name)) => {
                let path = Selector::of(Key::name(&name.unraw().to_string()));
                Ok(Self::Pick { path, span: name.span(), unit })
            }
            (None, None) => {
                let message = "a field without a name needs `name`, `descriptor` or `path`";
                Err(syn::Error::new_spanned(field, message))
            }
        }
    }
}

fn settings(
    attributes: &[Attribute],
    mut take: impl FnMut(ParseNestedMeta<'_>) -> syn::Result<()>,
) -> syn::Result<()> {
    let mut ours = attributes.iter().filter(|attribute| attribute.path().is_ident("bufr"));
    ours.try_for_each(|attribute| attribute.parse_nested_meta(&mut take))
}

fn once<T>(
    slot: &mut Option<T>,
    value: T,
    meta: &ParseNestedMeta<'_>,
    what: &str,
) -> syn::Result<()> {
    match slot.replace(value) {
        Some(_) => Err(meta.error(format!("{what} is already given"))),
        None => Ok(()),
    }
}
