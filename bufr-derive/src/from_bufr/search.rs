//! The code for a selector with qualifiers: it goes through the record in wire order, keeps each
//! qualifier's latest value, and takes the first candidate whose tests pass.

use bufr_tables::model::{Field, FieldKind, Length, RecordType, has_code_type, is_bare};
use bufr_tables::selector::Test;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::emit::{conversion, end};
use super::find::Found;
use crate::schema::Schema;

struct Search<'a> {
    schema: &'a Schema,
    candidates: &'a [Found<'a>],
    tests: Vec<&'a Test>,
    /// The fields on the way to the current one.
    trail: Vec<&'a Field>,
    /// Whether other values have stood since the last qualifier.
    has_gap: bool,
}

/// An expression for the `Option` that is found from `view`.
pub fn expression<'a>(
    schema: &'a Schema,
    record: &'a RecordType,
    candidates: &'a [Found<'a>],
) -> TokenStream {
    let mut tests = Vec::new();
    for test in candidates.iter().flat_map(|it| &it.reading.tests) {
        if !tests.contains(&test) {
            tests.push(test);
        }
    }
    let count = tests.len();
    let mut search = Search { schema, candidates, tests, trail: Vec::new(), has_gap: false };
    let statements = search.record(record, &quote!(view));
    quote!({
        let mut found = ::core::option::Option::None;
        let mut in_force = [__pick::InForce::UNSET; #count];
        #statements
        found
    })
}

impl<'a> Search<'a> {
    fn record(&mut self, record: &'a RecordType, view: &TokenStream) -> TokenStream {
        record.fields.iter().map(|field| self.field(field, view)).collect()
    }

    fn field(&mut self, field: &'a Field, view: &TokenStream) -> TokenStream {
        let getter = format_ident!("{}", field.name);
        let got = quote!(#view.#getter());
        self.trail.push(field);
        let statements = match &field.kind {
            FieldKind::List(length, item) => self.list(*length, item, &got),
            _ => self.item(field, &got),
        };
        self.trail.pop();
        statements
    }

    fn list(&mut self, length: Length, item: &'a Field, list: &TokenStream) -> TokenStream {
        self.has_gap |= !matches!(length, Length::Fixed(_));
        let (index, before) = (format_ident!("index_{}", self.trail.len()), self.gap());
        let body = self.item(item, &quote!(item));
        if body.is_empty() {
            self.has_gap = true;
            return body;
        }
        let after = self.gap();
        let items = if length == Length::Optional {
            quote!(#list.into_iter())
        } else {
            quote!(#list.iter())
        };
        quote!(#before for (#index, item) in #items.enumerate() { #body #after })
    }

    fn item(&mut self, field: &'a Field, got: &TokenStream) -> TokenStream {
        let leaf = match field.kind {
            FieldKind::Value(leaf) => leaf,
            FieldKind::Record(id) => return self.record(&self.schema.model.records[id], got),
            FieldKind::List(..) => unreachable!("an item is a value or a record"),
        };
        let mut statements = TokenStream::new();
        let number = match (has_code_type(&leaf), is_bare(&leaf)) {
            (true, _) => quote!(#got.map(|code| code.0 as f64)),
            (_, true) => quote!(::core::option::Option::Some(#got as f64)),
            _ => quote!(#got.map(|number| number as f64)),
        };
        for (at, test) in self.tests.clone().into_iter().enumerate() {
            let Some(&(element, way)) = test.elements.iter().find(|it| it.0 == leaf.descriptor)
            else {
                continue;
            };
            let value = match way.map(conversion) {
                Some(way) => quote!(#number.map(|number| #way.apply_to_f64(number))),
                None => quote!(#number.map(|_| f64::NAN)),
            };
            let (gap, element) = (self.gap(), element.y());
            statements.extend(quote!(#gap in_force[#at].set(#element, #value);));
        }
        let is_period =
            |test: &&Test| test.is_period && test.elements.iter().any(|it| it.0 == leaf.descriptor);
        self.has_gap |= leaf.descriptor.f() == 0 && !self.tests.iter().any(is_period);
        let is_here = |it: &&Found<'_>| {
            it.steps
                .iter()
                .map(|step| std::ptr::from_ref(step.field))
                .eq(self.trail.iter().map(|&it| std::ptr::from_ref(it)))
        };
        if let Some(candidate) = self.candidates.iter().find(is_here) {
            statements.extend(self.offer(candidate, got));
        }
        statements
    }

    fn offer(&self, candidate: &Found<'_>, got: &TokenStream) -> TokenStream {
        let items = candidate.steps.iter().zip(1_usize..).filter_map(|(step, depth)| {
            let (index, wanted) = (format_ident!("index_{depth}"), step.index?);
            Some(quote!(#index == #wanted))
        });
        let tests = candidate.reading.tests.iter().map(|test| {
            let at = self.tests.iter().position(|known| *known == test).unwrap_or(0);
            let value = if test.is_period { quote!(period) } else { quote!(latest) };
            let ranges = test.ranges.iter().map(|(least, greatest)| quote!((#least, #greatest)));
            let Test { takes_missing, is_negated, .. } = test;
            quote!(__pick::is_listed(in_force[#at].#value(), &[#(#ranges),*], #takes_missing) != #is_negated)
        });
        let read = end(self.schema, candidate, got);
        let (value, conditions) = (read.tokens, items.chain(tests));
        let value =
            if read.is_optional { value } else { quote!(::core::option::Option::Some(#value)) };
        quote!(if found.is_none() #(&& #conditions)* { found = #value; })
    }

    /// Tells the periods in force that the next is not their neighbour, if that is so.
    fn gap(&mut self) -> TokenStream {
        let has_gap = std::mem::take(&mut self.has_gap);
        let periods = (0..self.tests.len()).filter(|&at| has_gap && self.tests[at].is_period);
        quote!(#(in_force[#periods].close();)*)
    }
}
