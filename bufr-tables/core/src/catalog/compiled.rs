//! A user's tables as generated source holds them: CSV text in a `static`.

use std::sync::{Arc, OnceLock};

use super::{Catalog, UserLayer};
use crate::{Diagnostics, Layer, Tables};

/// File names and their texts.
type Files = &'static [(&'static str, &'static str)];

/// A [`UserLayer`] in generated source.
#[derive(Debug)]
pub struct CompiledLayer {
    pub own: Files,
    pub restated: Files,
    pub centre: Option<u16>,
    pub amends: bool,
}

/// The tables that a user's types were generated from, so that any decoder can read those types.
#[derive(Debug)]
pub struct CompiledTables {
    compiled: Files,
    layers: &'static [CompiledLayer],
    parsed: OnceLock<Result<(Tables, Vec<UserLayer>), Diagnostics>>,
}

impl CompiledTables {
    /// `compiled` has every row of Tables B and D that the types were generated from.
    pub const fn new(compiled: Files, layers: &'static [CompiledLayer]) -> Self {
        Self { compiled, layers, parsed: OnceLock::new() }
    }

    /// The tables that the types' constants and names were worked out from.
    pub fn compiled(&self) -> Result<&Tables, &Diagnostics> {
        self.parsed().map(|(compiled, _)| compiled)
    }

    /// `catalog` with the user's entries on top.
    pub fn onto(&self, catalog: &Catalog) -> Result<Catalog, &Diagnostics> {
        let mut catalog = catalog.clone();
        Arc::make_mut(&mut catalog.user).layers.extend_from_slice(&self.parsed()?.1);
        Ok(catalog)
    }

    fn parsed(&self) -> Result<&(Tables, Vec<UserLayer>), &Diagnostics> {
        let read = |files| Layer::from_csv(files).map(Arc::new);
        let layer = |&CompiledLayer { own, restated, centre, amends }: &CompiledLayer| {
            Ok(UserLayer { layer: read(own)?, restated: read(restated)?, centre, amends })
        };
        let parse = || {
            let layers = self.layers.iter().map(layer).collect::<Result<Vec<_>, Diagnostics>>()?;
            // Names and code tables come from the layers below, as they did in the build.
            let below = layers.iter().fold(Tables::for_types(), |tables, layer| layer.onto(tables));
            Ok((below.with(read(self.compiled)?), layers))
        };
        self.parsed.get_or_init(parse).as_ref()
    }
}
