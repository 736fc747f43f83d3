//! A record's three types and their implementations.

use super::docs;
use super::types::{Spelling, load};
use super::writer::Writer;
use crate::model::{RecordSource, RecordType};
use crate::{Descriptor, Tables};

pub(super) struct RecordEmitter<'a> {
    pub tables: &'a Tables,
    pub spelling: Spelling<'a>,
    /// Whether the types name the static `TABLES`, and so do not rely on the bundled ones.
    pub carries_tables: bool,
}

impl RecordEmitter<'_> {
    pub fn emit(&self, record: &RecordType, out: &mut Writer) {
        let summaries: Vec<_> =
            record.fields.iter().map(|field| docs::summary(self.tables, field)).collect();
        self.owned(record, out);
        self.view(record, &summaries, out);
        self.columns(record, &summaries, out);
        self.record_impl(record, out);
        match &record.source {
            RecordSource::Sequence(descriptor) => self.sequence(record, *descriptor, out),
            RecordSource::Template(descriptors) => self.sequence_impl(record, descriptors, out),
            RecordSource::Item { .. } | RecordSource::Altered { .. } => {}
        }
    }

    fn owned(&self, record: &RecordType, out: &mut Writer) {
        let RecordType { name, fields, .. } = record;
        let derives_default =
            fields.iter().all(|field| self.spelling.special_default(field).is_none());
        out.gap();
        out.docs(&docs::record(self.tables, record));
        out.line(&format!(
            "#[derive(Clone, Debug, {}PartialEq)]",
            if derives_default { "Default, " } else { "" }
        ));
        out.block(&format!("pub struct {name}"), |out| {
            for field in fields {
                out.docs(&docs::field(self.tables, field));
                let owned_type = self.spelling.owned_type(field);
                out.declaration(&format!("pub {}:", field.name), &format!("{owned_type},"));
            }
        });
        if !derives_default {
            out.gap();
            out.block(&format!("impl Default for {name}"), |out| {
                out.line("#[inline]");
                out.block("fn default() -> Self", |out| {
                    out.block("Self", |out| {
                        for field in fields {
                            let default = self.spelling.default(field);
                            out.expression(&format!("{}: ", field.name), &default, ",");
                        }
                    });
                });
            });
        }
        out.gap();
        out.block("::bufr_typed::__private::serde_record!", |out| {
            out.block(name, |out| {
                fields.iter().for_each(|field| out.line(&format!("{},", field.name)));
            });
        });
    }

    fn view(&self, record: &RecordType, summaries: &[String], out: &mut Writer) {
        let name = &record.name;
        out.gap();
        out.doc(&format!("A [`{name}`] in a message. Each method reads its field when called."));
        out.line("#[derive(Clone, Copy)]");
        out.line(&format!("pub struct {name}View<'a>(#[doc(hidden)] pub Cursor<'a>);"));
        out.gap();
        out.block(&format!("impl<'a> {name}View<'a>"), |out| {
            for (field, summary) in record.fields.iter().zip(summaries) {
                out.gap();
                out.doc(summary);
                let signature =
                    format!("pub fn {}(&self) -> {}", field.name, self.spelling.view_type(field));
                out.function(&signature, &self.spelling.view_read(field));
            }
        });
        out.gap();
        out.block(&format!("impl fmt::Debug for {name}View<'_>"), |out| {
            let signature = "fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result";
            out.function(signature, &format!("debug_view::<{name}>(*self, f)"));
        });
    }

    fn columns(&self, record: &RecordType, summaries: &[String], out: &mut Writer) {
        let name = &record.name;
        out.gap();
        out.doc(&format!(
            "The fields of [`{name}`] for all subsets of a message, to read or to write."
        ));
        out.line("#[derive(Clone, Debug)]");
        out.line(&format!("pub struct {name}Columns<A>(A);"));
        out.gap();
        out.block(&format!("impl<A: Access> {name}Columns<A>"), |out| {
            for (field, summary) in record.fields.iter().zip(summaries) {
                let (column_type, body) = self.spelling.column(field);
                out.gap();
                out.doc(summary);
                out.function(&format!("pub fn {}(&self) -> {column_type}", field.name), &body);
            }
        });
    }

    fn record_impl(&self, record: &RecordType, out: &mut Writer) {
        let RecordType { name, fields, .. } = record;
        out.gap();
        out.block(&format!("impl Record for {name}"), |out| {
            out.line(&format!("type View<'a> = {name}View<'a>;"));
            out.line(&format!("type Columns<A: Access> = {name}Columns<A>;"));
            out.gap();
            out.function("fn from_view(view: Self::View<'_>) -> Self", "load(view.0)");
            out.gap();
            out.line("#[inline]");
            out.block("fn load<const HOW: u8>(&mut self, from: Loader<'_, HOW>)", |out| {
                fields.iter().for_each(|field| out.expression("", &load(field), ";"));
            });
            out.gap();
            out.function(
                "fn view(cursor: Cursor<'_>) -> Self::View<'_>",
                &format!("{name}View(cursor)"),
            );
            out.gap();
            out.function(
                "fn columns<A: Access>(access: A) -> Self::Columns<A>",
                &format!("{name}Columns(access)"),
            );
            out.gap();
            out.line("#[inline]");
            out.block("fn write(&self, out: &mut impl Output)", |out| {
                fields
                    .iter()
                    .for_each(|field| out.expression("", &self.spelling.write(field), ";"));
            });
        });
    }

    fn sequence(&self, record: &RecordType, descriptor: Descriptor, out: &mut Writer) {
        let name = &record.name;
        self.sequence_impl(record, &[descriptor], out);
        out.gap();
        out.block(&format!("impl {name}"), |out| {
            out.doc(&format!("`{descriptor}`, to compare with or match on."));
            out.line(&format!("pub const DESCRIPTOR: Descriptor = {};", literal(descriptor)));
        });
        if *name != format!("D{descriptor}") {
            out.gap();
            out.doc(&format!("[`{name}`], by its descriptor."));
            out.declaration(&format!("pub type D{descriptor} ="), &format!("{name};"));
        }
    }

    fn sequence_impl(&self, record: &RecordType, descriptors: &[Descriptor], out: &mut Writer) {
        let list: Vec<_> = descriptors.iter().copied().map(literal).collect();
        out.gap();
        out.block(&format!("impl Sequence for {}", record.name), |out| {
            out.line(&format!(
                "const DESCRIPTORS: &'static [Descriptor] = &[{}];",
                list.join(", ")
            ));
            let fingerprint = self.spelling.model.fingerprint(self.tables, record);
            out.line(&format!("const FINGERPRINT: u64 = {fingerprint:#018x};"));
            if self.carries_tables {
                out.line("const TABLES: Option<&'static CarriedTables> = Some(&TABLES);");
            }
        });
    }
}

fn literal(descriptor: Descriptor) -> String {
    format!("Descriptor::new({}, {}, {})", descriptor.f(), descriptor.x(), descriptor.y())
}
