//! A field in Rust: its types, its default, its row of the layout table, and the calls that read
//! and write it.

use bufr_runtime::Coding;
use bufr_runtime::layout::{Kind, Leaf, Repr};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::tokens::{ident, integer, number, six_digits};
use crate::model::{Field, FieldKind, Length, Model, RecordId, has_code_type, is_bare};

/// Arrays above this many bytes are boxed, to keep large types off the stack.
const LARGEST_INLINE_ARRAY: usize = 16 << 10;

pub(super) struct FieldEmitter<'a> {
    model: &'a Model,
    /// The approximate size of each record, in bytes.
    sizes: Vec<usize>,
}

/// A getter's result type and its body.
pub(super) struct Getter {
    pub result: TokenStream,
    pub body: TokenStream,
}

impl<'a> FieldEmitter<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut emitter = Self { model, sizes: Vec::new() };
        for record in &model.records {
            emitter.sizes.push(record.fields.iter().map(|field| emitter.size(field)).sum());
        }
        emitter
    }

    /// Decides which arrays are boxed, which is API: these figures must not follow the platform.
    fn size(&self, field: &Field) -> usize {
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

    fn is_boxed(&self, count: u8, item: &Field) -> bool {
        usize::from(count) * self.size(item) > LARGEST_INLINE_ARRAY
    }

    fn record_type(&self, id: RecordId, suffix: &str) -> Ident {
        ident(&format!("{}{suffix}", self.model.records[id].name))
    }

    fn value_type(&self, leaf: &Leaf) -> TokenStream {
        if has_code_type(leaf) {
            let name = ident(&self.model.codes[&leaf.descriptor].name);
            return quote!(codes::#name);
        }
        match leaf.repr() {
            Repr::Text => quote!(Text),
            Repr::F64 => quote!(f64),
            Repr::I32 => quote!(i32),
            Repr::I64 => quote!(i64),
            Repr::U32 => quote!(u32),
            Repr::U64 => quote!(u64),
        }
    }

    pub fn owned_type(&self, field: &Field) -> TokenStream {
        match &field.kind {
            FieldKind::Value(leaf) => {
                let value = self.value_type(leaf);
                if is_bare(leaf) { value } else { quote!(Option<#value>) }
            }
            FieldKind::Record(id) => self.record_type(*id, "").into_token_stream(),
            FieldKind::List(length, item) => {
                let item_type = self.owned_type(item);
                match *length {
                    Length::Fixed(count) => {
                        let len = integer(count);
                        let array = quote!([#item_type; #len]);
                        if self.is_boxed(count, item) { quote!(Box<#array>) } else { array }
                    }
                    Length::Optional => quote!(Option<#item_type>),
                    _ => quote!(Vec<#item_type>),
                }
            }
        }
    }

    fn view_type(&self, field: &Field) -> TokenStream {
        match &field.kind {
            FieldKind::Value(leaf) if leaf.repr() == Repr::Text => quote!(Option<TextRef<'a>>),
            FieldKind::Value(_) => self.owned_type(field),
            FieldKind::Record(id) => {
                let view = self.record_type(*id, "View");
                quote!(#view<'a>)
            }
            FieldKind::List(Length::Optional, item) => {
                let item = self.view_type(item);
                quote!(Option<#item>)
            }
            FieldKind::List(_, item) => {
                let item = self.owned_type(item);
                quote!(List<'a, #item>)
            }
        }
    }

    /// The view's getter of field `index` of the struct `record`.
    pub fn view_getter(&self, record: &Ident, index: usize, field: &Field) -> Getter {
        let index = integer(index as u64);
        let body = match &field.kind {
            FieldKind::Value(leaf) if leaf.repr() == Repr::Text => {
                quote!(read_text::<#record>(&self.0, #index))
            }
            FieldKind::Value(leaf) if is_bare(leaf) => {
                quote!(read_bits::<#record, _>(&self.0, #index))
            }
            FieldKind::Value(_) => quote!(read_number::<#record, _>(&self.0, #index)),
            FieldKind::Record(id) => {
                let nested = self.record_type(*id, "");
                quote!(read_sequence::<#record, #nested>(&self.0, #index))
            }
            FieldKind::List(Length::Optional, item) => {
                let item = self.owned_type(item);
                quote!(read_optional::<#record, #item>(&self.0, #index))
            }
            FieldKind::List(..) => quote!(read_list::<#record, _>(&self.0, #index)),
        };
        Getter { result: self.view_type(field), body }
    }

    /// The columns' getter of field `index` of the struct `record`.
    pub fn columns_getter(&self, record: &Ident, index: usize, field: &Field) -> Getter {
        let index = integer(index as u64);
        match &field.kind {
            FieldKind::Value(leaf) => {
                let value = self.value_type(leaf);
                let body = quote!(value_column::<#record, _, A>(&self.0, #index));
                Getter { result: quote!(A::Column<#value>), body }
            }
            FieldKind::Record(id) => {
                let [nested, columns] = ["", "Columns"].map(|it| self.record_type(*id, it));
                let body = quote!(sequence_columns::<#record, #nested, A>(&self.0, #index));
                Getter { result: quote!(#columns<A>), body }
            }
            FieldKind::List(_, item) => {
                let item = self.owned_type(item);
                let body = quote!(list_columns::<#record, _, A>(&self.0, #index));
                Getter { result: quote!(A::List<#item>), body }
            }
        }
    }

    /// The field's default, unless its type's `Default` gives it.
    fn special_default(&self, field: &Field) -> Option<TokenStream> {
        match &field.kind {
            FieldKind::Value(leaf) => {
                let value = self.default_value(leaf)?;
                match is_bare(leaf) {
                    true => Some(value).filter(|it| it.to_string() != "0"),
                    false => Some(quote!(Some(#value))),
                }
            }
            FieldKind::List(Length::Fixed(count), item) => {
                let (special, is_boxed) = (self.special_default(item), self.is_boxed(*count, item));
                // The standard library's `Default` stops at 32 items.
                (special.is_some() || is_boxed || *count > 32).then(|| {
                    let item = special.unwrap_or_else(|| quote!(Default::default()));
                    match is_boxed {
                        true => quote!(boxed_array(|_| #item)),
                        false => quote!(::core::array::from_fn(|_| #item)),
                    }
                })
            }
            FieldKind::Record(_) | FieldKind::List(..) => None,
        }
    }

    fn default_value(&self, leaf: &Leaf) -> Option<TokenStream> {
        let value = leaf.default_value()?;
        if leaf.repr() == Repr::F64 {
            return Some(number(&format!("{:?}", value.to_f64())).into_token_stream());
        }
        let literal = number(&value.to_string());
        if !has_code_type(leaf) {
            return Some(literal.into_token_stream());
        }
        let code_type = self.value_type(leaf);
        let is_it = |figure: u64| leaf.kind == Kind::Code && value.to_i64() == Some(figure as i64);
        let mut constants = self.model.codes[&leaf.descriptor].constants.iter();
        Some(match constants.find(|(_, figure, _)| is_it(*figure)).map(|it| ident(&it.0)) {
            Some(constant) => quote!(#code_type::#constant),
            None => quote!(#code_type(#literal)),
        })
    }

    pub fn default(&self, field: &Field) -> TokenStream {
        self.special_default(field).unwrap_or_else(|| match &field.kind {
            FieldKind::Value(leaf) if is_bare(leaf) => quote!(Default::default()),
            FieldKind::Value(_) | FieldKind::List(Length::Optional, _) => quote!(None),
            FieldKind::Record(_) | FieldKind::List(Length::Fixed(_), _) => {
                quote!(Default::default())
            }
            FieldKind::List(..) => quote!(Vec::new()),
        })
    }
}

/// Whether the field's type is `Copy`.
pub(super) fn is_copy(field: &Field) -> bool {
    match &field.kind {
        FieldKind::Value(leaf) => leaf.repr() != Repr::Text,
        FieldKind::List(Length::Optional, item) => is_copy(item),
        FieldKind::Record(_) | FieldKind::List(..) => false,
    }
}

/// The field's `FieldLayout`.
pub(super) fn layout(field: &Field) -> TokenStream {
    let (name, descriptor) = (&field.name, six_digits(field.descriptor));
    let (member, after) = (integer(field.member), integer(field.place.after));
    let (bit, column) = (integer(field.place.offset.bits), integer(field.place.offset.columns));
    match &field.kind {
        FieldKind::Value(leaf) if leaf.repr() != Repr::Text && !leaf.depends_on_data() => {
            let Coding { width, scale, reference, .. } = leaf.coding;
            if leaf.coding == Coding::new(width, scale, reference) {
                let (width, scale) = (integer(width), integer(scale));
                let reference = integer(reference);
                return quote!(NumberField {
                    name: #name, descriptor: #descriptor,
                    width: #width, scale: #scale, reference: #reference,
                    member: #member, after: #after, bit: #bit, column: #column
                });
            } else if leaf.coding == Coding::bits(width) {
                let width = integer(width);
                return quote!(BitsField {
                    name: #name, descriptor: #descriptor, width: #width,
                    member: #member, after: #after, bit: #bit, column: #column
                });
            }
        }
        FieldKind::Record(_) => {
            return quote!(SequenceField {
                name: #name, descriptor: #descriptor,
                member: #member, after: #after, bit: #bit, column: #column
            });
        }
        FieldKind::Value(_) | FieldKind::List(..) => {}
    }
    quote!(BoundField { name: #name, descriptor: #descriptor, member: #member })
}

/// The statement that fills field `index` of `self` from the `FieldLoader` called `from`.
pub(super) fn load(index: usize, field: &Field) -> TokenStream {
    let method = ident(match &field.kind {
        FieldKind::Value(leaf) if leaf.repr() == Repr::Text => "text",
        FieldKind::Value(_) => "number",
        FieldKind::Record(_) => "record",
        FieldKind::List(Length::Fixed(_), _) => "array",
        FieldKind::List(Length::Optional, _) => "optional",
        FieldKind::List(..) => "list",
    });
    let (name, index) = (ident(&field.name), integer(index as u64));
    quote!(from.#method(&mut self.#name, #index);)
}

/// The statement that shows a field of `self` to the `FieldVisitor` called `out`.
pub(super) fn write(field: &Field) -> TokenStream {
    let (label, name) = (&field.name, ident(&field.name));
    match &field.kind {
        FieldKind::Value(leaf) if is_bare(leaf) => quote!(out.bits(#label, self.#name);),
        FieldKind::Value(_) => quote!(out.value(#label, &self.#name);),
        FieldKind::Record(_) => quote!(out.record(#label, &self.#name);),
        FieldKind::List(Length::Fixed(_), _) => quote!(out.array(#label, self.#name.as_slice());),
        FieldKind::List(Length::Optional, _) => quote!(out.optional(#label, &self.#name);),
        FieldKind::List(..) => quote!(out.list(#label, &self.#name);),
    }
}
