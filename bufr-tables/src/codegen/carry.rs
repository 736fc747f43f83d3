//! The static that holds a set of types' tables.

use super::writer::Writer;
use crate::{Catalog, Descriptor, Layer, Tables};

/// `roots` are the descriptors that the types stand for.
pub(super) fn emit(catalog: &Catalog, roots: &[Descriptor], out: &mut Writer) {
    let compiled = reachable(&catalog.build_tables(), roots);
    out.gap();
    out.between("static TABLES: CarriedTables = CarriedTables::new(", ");", |out| {
        emit_files("", &compiled, out);
        out.between("&[", "],", |out| {
            for user in catalog.user_layers() {
                let mut restated = Layer::default();
                restated.elements.extend(user.restated.elements.clone());
                restated.elements.retain(|key, _| compiled.elements.contains_key(key));
                restated.sequences.extend(user.restated.sequences.clone());
                restated.sequences.retain(|key, _| compiled.sequences.contains_key(key));
                out.between("CarriedLayer {", "},", |out| {
                    emit_files("own: ", &user.layer, out);
                    emit_files("restated: ", &restated, out);
                    out.line(&format!("centre: {:?},", user.centre));
                    out.line(&format!("amends: {},", user.amends));
                });
            }
        });
    });
}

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

fn emit_files(label: &str, layer: &Layer, out: &mut Writer) {
    let files = layer.to_csv();
    if files.is_empty() {
        return out.line(&format!("{label}&[],"));
    }
    out.between(&format!("{label}&["), "],", |out| {
        for (name, text) in files {
            out.between("(", "),", |out| {
                out.line(&format!("{name:?},"));
                out.between("concat!(", "),", |out| {
                    text.split_inclusive('\n').for_each(|line| out.line(&format!("{line:?},")));
                });
            });
        }
    });
}
