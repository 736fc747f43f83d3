//! A schema, and what makes the batches for it.

use std::sync::Arc;

use arrow_schema::{Schema, SchemaRef};
use bufr_runtime::layout::{Kind, Layout, Leaf, Repr};
use bufr_runtime::typed::binding::Binding;
use bufr_runtime::typed::rows::Rows;
use bufr_tables_core::selector::{Part, Shape};

use super::columns::{self, Column, Stores};
use super::kind::other_fields;
use super::{Batcher, Options, Survey, fields};
use crate::templates::{self, Template};
use crate::{Decoder, Error, ErrorKind, Message, Result, Sequence};

/// The columns that messages are read into. It is cheap to clone, and threads can share it.
#[derive(Clone, Debug)]
pub struct Table(pub(super) Arc<Settled>);

pub(super) type FindRows =
    for<'a> fn(&'a mut Decoder, &Message<'a>) -> Result<(&'a Template, Rows<'a>)>;

#[derive(Debug)]
pub(super) struct Settled {
    pub options: Options,
    pub columns: Vec<Column>,
    /// In a [projection](Table::project), the columns that it was chosen from. Otherwise empty.
    pub all_columns: Vec<Column>,
    pub stores: Stores,
    pub schema: SchemaRef,
    pub warnings: Vec<String>,
    /// The fields of the type whose records are the rows, and what finds those.
    pub typed: Option<Arc<(Shape, FindRows)>>,
}

impl Table {
    /// A column for each field of `T`, and a row for each record that [`Decoder::view`] gives.
    ///
    /// # Errors
    ///
    /// If `options` names a field that `T` lacks.
    pub fn of<T: Sequence>(options: Options) -> Result<Self> {
        Self::of_schema(&templates::Schema::of::<T>(), |it, message| it.rows::<T>(message), options)
    }

    fn of_schema(schema: &templates::Schema, find: FindRows, options: Options) -> Result<Self> {
        if options.kind.is_some() {
            let cause =
                "a kind is for any template, and not one type: make its table with a `Survey`";
            return Err(Error::new(ErrorKind::InvalidInput, cause));
        }
        let (tables, layout) = (schema.tables()?, schema.layout()?);
        let shape = Shape::of_type(&tables, schema.descriptors, &layout);
        let mut survey = Survey::new(options);
        survey.merge(
            &shape.parts(Binding::natural(&layout).members()),
            &tables,
            false,
            schema.name(),
        );
        survey.settle(Some((shape, find)))
    }

    /// The schema of every batch.
    pub fn schema(&self) -> SchemaRef {
        Arc::clone(&self.0.schema)
    }

    /// What the user should know of the columns, a line each: that a name could have meant several
    /// fields, or that a column is empty for templates which have its element under another name.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// Whether a survey of any messages gives this schema, as for a kind's own columns.
    #[doc(hidden)]
    pub fn has_fixed_schema(&self) -> bool {
        let options = &self.0.options;
        options.kind.as_ref().is_some_and(|kind| other_fields(kind, options).next().is_none())
    }

    /// Only some of the columns, chosen by their indexes in the schema. No work is done for the rest.
    #[doc(hidden)]
    #[must_use]
    pub fn project(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let whole = &*self.0;
        let kept = || whole.columns.iter().enumerate().filter(|it| is_kept(it.0)).map(|it| it.1);
        let mut columns: Vec<Column> = kept().cloned().collect();
        let stores = Stores::settle(&mut columns);
        // Namesakes keep the names that told them apart.
        columns.iter_mut().zip(kept()).for_each(|(new, old)| new.name.clone_from(&old.name));
        let is_projection = !whole.all_columns.is_empty();
        Self(Arc::new(Settled {
            options: whole.options.clone(),
            schema: Arc::new(Schema::new(fields::fields(&columns))),
            columns,
            all_columns: if is_projection { &whole.all_columns } else { &whole.columns }.clone(),
            stores,
            warnings: whole.warnings.clone(),
            typed: whole.typed.clone(),
        }))
    }

    /// An empty batcher. Keep one for many batches, and one for each thread.
    pub fn batcher(&self) -> Batcher {
        Batcher::new(self.clone())
    }
}

pub(super) fn natural_parts(template: &Template, binding: &Binding) -> Vec<Part> {
    let descriptors: Vec<_> = template.descriptors().collect();
    let layout: &Layout = &template.layout;
    Shape::of_message(&template.tables, &descriptors, layout).parts(binding.members())
}

/// Whether doubles would lose something of these markers.
pub(super) fn needs_text(markers: &[Leaf], options: &Options) -> bool {
    let is_long = |leaf: &Leaf| leaf.repr() == Repr::F64 && columns::is_long(leaf);
    markers.iter().any(|it| it.kind == Kind::Text || options.long_numbers_as_text && is_long(it))
}
