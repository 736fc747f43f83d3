//! The static that holds the tables of a set of types, as CSV text.

use proc_macro2::TokenStream;
use quote::quote;

use super::tokens::integer;
use crate::{Catalog, Descriptor, Layer, Tables};

/// `roots` are the descriptors that the types stand for.
pub(super) fn emit(catalog: &Catalog, roots: &[Descriptor]) -> TokenStream {
    let compiled = reachable(&catalog.build_tables(), roots);
    let layers = catalog.user_layers().into_iter().map(|user| {
        let mut restated = Layer::default();
        restated.elements.extend(user.restated.elements.clone());
        restated.elements.retain(|key, _| compiled.elements.contains_key(key));
        restated.sequences.extend(user.restated.sequences.clone());
        restated.sequences.retain(|key, _| compiled.sequences.contains_key(key));
        let (own, restated, amends) = (files(&user.layer), files(&restated), user.amends);
        let centre = user.centre.map(integer).map_or(quote!(None), |it| quote!(Some(#it)));
        quote!(CompiledLayer { own: #own, restated: #restated, centre: #centre, amends: #amends })
    });
    let compiled = files(&compiled);
    quote!(static TABLES: CompiledTables = CompiledTables::new(#compiled, &[#(#layers),*]);)
}

/// The entries of Tables B and D that `roots` need.
fn reachable(tables: &Tables, roots: &[Descriptor]) -> Layer {
    let mut layer = Layer::default();
    let mut left = roots.to_vec();
    while let Some(descriptor) = left.pop() {
        if let Some(element) = tables.element(descriptor) {
            layer.elements.entry(descriptor).or_insert_with(|| element.clone());
        } else if let Some(sequence) = tables.sequence(descriptor)
            && !layer.sequences.contains_key(&descriptor)
        {
            left.extend(sequence.rows.iter().map(|row| row.descriptor));
            layer.sequences.insert(descriptor, sequence.clone());
        }
    }
    layer
}

/// Each file's name and text. The text has a literal for each row, to keep lines of source short.
fn files(layer: &Layer) -> TokenStream {
    let files = layer.to_csv().into_iter().map(|(name, text)| {
        let rows = text.split_inclusive('\n');
        quote!((#name, concat!(#(#rows),*)))
    });
    quote!(&[#(#files),*])
}
