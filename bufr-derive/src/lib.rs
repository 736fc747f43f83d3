//! Macros that pick fields out of BUFR messages, checked against the tables.
//!
//! Use them through `bufr-typed`, with its feature `derive`.

mod descriptors;
mod errors;
mod from_bufr;
mod schema;
mod template;

use proc_macro::TokenStream;

/// Reads a few fields of a sequence into a struct of your own, and skips the rest.
///
/// ```
/// use bufr_typed::{Decoder, FromBufr, Message};
///
/// #[derive(FromBufr)]
/// #[bufr(sequence = 309057)]
/// struct Sounding {
///     wmo_station_number: Option<i32>,
///     #[bufr(path = "levels.012101", unit = "K")]
///     temperatures: Vec<Option<f64>>,
/// }
///
/// fn read(decoder: &mut Decoder, message: &Message) -> bufr_typed::Result<Vec<Sounding>> {
///     decoder.decode(message)
/// }
/// ```
///
/// Every name, type and unit is checked at compile time, against WMO's tables and those that the
/// crate's build script loads.
///
/// # On the struct
///
/// | Attribute | Meaning |
/// |---|---|
/// | `sequence = D309057` | The generated type to pick from. Its name must end in its descriptor. |
/// | `sequence = 301150 307080` | The descriptors to pick from. No generated type is needed. |
/// | `sequence = Synop, descriptors = 301150 307080` | A type by any other name: an alias, or one from [`template!`]. |
/// | `kind = surface` | The kind to pick columns from, in any template. A field names a column, and perhaps a unit. |
/// | `within = "levels"` | Picks from one part of the sequence, to be a field of another such struct. |
/// | `tables = "folder"`, `amend = "folder"` | Further tables, from the package's root: those of another crate's type. |
///
/// # On a field
///
/// | Attribute | Picks |
/// |---|---|
/// | none | the field of the same name, at any depth |
/// | `name = "pressure"` | the field of this name, at any depth |
/// | `descriptor = 012101` | the only element or sequence with this descriptor |
/// | `path = "images[0].pressure"` | each name or descriptor inside the one before; an index takes one item |
/// | `path = "total_precipitation{period=6h}"` | the first value under these qualifiers, as an `Option` |
/// | `path = "air_temperature (degC)"` | the value in that unit, as an `f64` |
/// | `unit = "K"` | the same, and checks that this is the table's unit |
/// | `skip` | nothing: the field gets its `Default` |
///
/// # Types
///
/// | Picked | Type |
/// |---|---|
/// | number | that of the generated field, or any that is `From` it |
/// | code or flag table | its generated type, or a number that holds its figure |
/// | text | `Text`, or any type that is `From` it, such as `String` |
/// | nested sequence or item | its generated type, or a struct that derives `FromBufr` from it |
/// | what can be missing or absent | one `Option` around it |
/// | in a replication | a `Vec` around it, or an array if the count is fixed |
#[proc_macro_derive(FromBufr, attributes(bufr))]
pub fn derive_from_bufr(input: TokenStream) -> TokenStream {
    from_bufr::expand(&syn::parse_macro_input!(input)).into()
}

/// Makes a type that decodes and encodes a list of descriptors, as it stands in Section 3.
///
/// ```
/// use bufr_typed::{Decoder, Header};
///
/// bufr_typed::template! {
///     /// A station, and any number of temperatures.
///     pub struct Series = 301001 101000 031001 012101;
/// }
///
/// let series = Series { air_temperatures: vec![Some(273.15), None], ..Series::default() };
/// let bytes = bufr_typed::encode(&Header::new(), &[series.clone()])?;
///
/// let message = bufr_typed::messages(&bytes).next().unwrap()?;
/// assert_eq!(Decoder::new().decode::<Series>(&message)?, [series]);
/// # Ok::<(), bufr_typed::Error>(())
/// ```
///
/// Beside `Series` come `SeriesView`, `SeriesColumns`, and a module `series_types` with the types
/// of its nested sequences, items and `codes`. One call may define several types.
///
/// The descriptors are those of WMO's tables and of the tables that the crate's build script
/// loads. `#[bufr(tables = "folder")]` and `#[bufr(amend = "folder")]` load more, from the
/// package's root.
#[proc_macro]
pub fn template(input: TokenStream) -> TokenStream {
    template::expand(syn::parse_macro_input!(input)).into()
}
