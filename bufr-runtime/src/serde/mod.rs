//! The generic core of the feature `serde`.
//!
//! A record only lists its fields, so a thousand of them add little to a build.

mod field;
mod header;
mod record;
mod values;

pub use serde_core::{Deserialize, Deserializer, Serialize, Serializer, de};

pub use self::field::{Field, Plain};
pub use self::record::{Fields, Visit, VisitMut, deserialize_record, serialize_record};

/// Implements `Serialize` and `Deserialize` for a struct with a `Default`. After `only [..]` it
/// implements just the listed ones, and the struct must derive the others.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_record {
    ($name:ident $fields:tt) => {
        $crate::__serde_record!(only [Serialize, Deserialize] $name $fields);
    };
    (only [$($trait:ident),*] $name:ident { $($field:ident),* $(,)? }) => {
        impl $crate::serde::Fields for $name {
            const NAME: &'static str = stringify!($name);
            const FIELDS: &'static [&'static str] = &[$(stringify!($field)),*];

            fn visit<V: $crate::serde::Visit>(&self, _visitor: &mut V) {
                $(V::field(_visitor, &self.$field);)*
            }

            fn visit_mut<V: $crate::serde::VisitMut>(&mut self, _visitor: &mut V) {
                $(V::field(_visitor, &mut self.$field);)*
            }
        }

        impl $crate::serde::Plain for $name {}

        $($crate::__serde_impl!(
            $trait for $name,
            |this, serializer| $crate::serde::serialize_record(this, serializer),
            |deserializer| $crate::serde::deserialize_record(deserializer)
        );)*
    };
}

/// As `__serde_record`, for a code or flag table, which is written as its figure.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_figure {
    ($name:ident) => {
        $crate::__serde_figure!(only [Serialize, Deserialize] $name);
    };
    (only [$($trait:ident),*] $name:ident) => {
        impl $crate::serde::Plain for $name {}

        $($crate::__serde_impl!(
            $trait for $name,
            |this, serializer| $crate::serde::Serialize::serialize(&this.0, serializer),
            |deserializer| $crate::serde::Deserialize::deserialize(deserializer).map(Self)
        );)*
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __serde_impl {
    (Serialize for $name:ident, |$this:ident, $to:ident| $write:expr, $read:expr) => {
        impl $crate::serde::Serialize for $name {
            fn serialize<S: $crate::serde::Serializer>(
                &self,
                $to: S,
            ) -> ::core::result::Result<S::Ok, S::Error> {
                let $this = self;
                $write
            }
        }
    };
    (Deserialize for $name:ident, $write:expr, |$from:ident| $read:expr) => {
        impl<'de> $crate::serde::Deserialize<'de> for $name {
            fn deserialize<D: $crate::serde::Deserializer<'de>>(
                $from: D,
            ) -> ::core::result::Result<Self, D::Error> {
                $read
            }
        }
    };
}
