//! Lets generated source check that this crate has the features whose types it imports.

// Defines `__require_feature!`, with an arm for each feature that is on.
include!(concat!(env!("OUT_DIR"), "/features.rs"));

pub use __require_feature as require_feature;

#[doc(hidden)]
#[macro_export]
macro_rules! __feature_is_off {
    ($feature:literal) => {
        ::core::compile_error!(::core::concat!(
            "the build script reuses the types of bufr-typed's feature `",
            $feature,
            "`, which is off: add it to bufr-typed's `features` in Cargo.toml, or take it out of \
             `reuse_types_from`"
        ));
    };
}
