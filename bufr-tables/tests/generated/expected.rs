use ::bufr_typed::__private::*;

/// An item of [`Beehive307192::forage_groups`].
///
/// [`Beehive307192ForageGroupView`] reads it in place, and [`Beehive307192ForageGroupColumns`] a
/// field at a time.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Beehive307192ForageGroup {
    /// Forage (`020193`): flag table of 3 bits.
    pub forage: Option<codes::Forage020193>,
    /// Bees counted (`020194`): 0 to 163820 in steps of 10.
    pub bees_counted: Option<i32>,
}

::bufr_typed::__private::serde_record! {
    Beehive307192ForageGroup {
        forage,
        bees_counted,
    }
}

/// A [`Beehive307192ForageGroup`] in a message. Each method reads its field when called.
#[derive(Clone, Copy)]
pub struct Beehive307192ForageGroupView<'a>(#[doc(hidden)] pub Cursor<'a>);

impl<'a> Beehive307192ForageGroupView<'a> {
    /// Forage (`020193`): flag table of 3 bits.
    #[inline]
    pub fn forage(&self) -> Option<codes::Forage020193> {
        self.0.value(at(1, 0, 0, 0), Coding::new(3, 0, 0))
    }

    /// Bees counted (`020194`): 0 to 163820 in steps of 10.
    #[inline]
    pub fn bees_counted(&self) -> Option<i32> {
        self.0.value(at(2, 0, 3, 1), Coding::new(14, -1, 0))
    }
}

impl fmt::Debug for Beehive307192ForageGroupView<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        debug_view::<Beehive307192ForageGroup>(*self, f)
    }
}

/// The fields of [`Beehive307192ForageGroup`] for all subsets of a message, to read or to write.
#[derive(Clone, Debug)]
pub struct Beehive307192ForageGroupColumns<A>(A);

impl<A: Access> Beehive307192ForageGroupColumns<A> {
    /// Forage (`020193`): flag table of 3 bits.
    #[inline]
    pub fn forage(&self) -> A::Column<codes::Forage020193> {
        self.0.column(1, "forage")
    }

    /// Bees counted (`020194`): 0 to 163820 in steps of 10.
    #[inline]
    pub fn bees_counted(&self) -> A::Column<i32> {
        self.0.column(2, "bees_counted")
    }
}

impl Record for Beehive307192ForageGroup {
    type View<'a> = Beehive307192ForageGroupView<'a>;
    type Columns<A: Access> = Beehive307192ForageGroupColumns<A>;

    #[inline]
    fn from_view(view: Self::View<'_>) -> Self {
        load(view.0)
    }

    #[inline]
    fn load<const HOW: u8>(&mut self, from: Loader<'_, HOW>) {
        from.value(&mut self.forage, at(1, 0, 0, 0), Coding::new(3, 0, 0));
        from.value(
            &mut self.bees_counted,
            at(2, 0, 3, 1),
            Coding::new(14, -1, 0),
        );
    }

    #[inline]
    fn view(cursor: Cursor<'_>) -> Self::View<'_> {
        Beehive307192ForageGroupView(cursor)
    }

    #[inline]
    fn columns<A: Access>(access: A) -> Self::Columns<A> {
        Beehive307192ForageGroupColumns(access)
    }

    #[inline]
    fn write(&self, out: &mut impl Output) {
        out.value("forage", &self.forage);
        out.value("bees_counted", &self.bees_counted);
    }
}

/// Hour, minute (`301012`).
///
/// [`Time301012View`] reads it in place, and [`Time301012Columns`] a field at a time.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Time301012 {
    /// Hour (`004004`): h, 0 to 30 in steps of 1.
    pub hour: Option<i32>,
    /// Minute (`004005`): min, 0 to 62 in steps of 1.
    pub minute: Option<i32>,
}

::bufr_typed::__private::serde_record! {
    Time301012 {
        hour,
        minute,
    }
}

/// A [`Time301012`] in a message. Each method reads its field when called.
#[derive(Clone, Copy)]
pub struct Time301012View<'a>(#[doc(hidden)] pub Cursor<'a>);

impl<'a> Time301012View<'a> {
    /// Hour (`004004`): h, 0 to 30 in steps of 1.
    #[inline]
    pub fn hour(&self) -> Option<i32> {
        self.0.value(at(1, 0, 0, 0), Coding::new(5, 0, 0))
    }

    /// Minute (`004005`): min, 0 to 62 in steps of 1.
    #[inline]
    pub fn minute(&self) -> Option<i32> {
        self.0.value(at(2, 0, 5, 1), Coding::new(6, 0, 0))
    }
}

impl fmt::Debug for Time301012View<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        debug_view::<Time301012>(*self, f)
    }
}

/// The fields of [`Time301012`] for all subsets of a message, to read or to write.
#[derive(Clone, Debug)]
pub struct Time301012Columns<A>(A);

impl<A: Access> Time301012Columns<A> {
    /// Hour (`004004`): h, 0 to 30 in steps of 1.
    #[inline]
    pub fn hour(&self) -> A::Column<i32> {
        self.0.column(1, "hour")
    }

    /// Minute (`004005`): min, 0 to 62 in steps of 1.
    #[inline]
    pub fn minute(&self) -> A::Column<i32> {
        self.0.column(2, "minute")
    }
}

impl Record for Time301012 {
    type View<'a> = Time301012View<'a>;
    type Columns<A: Access> = Time301012Columns<A>;

    #[inline]
    fn from_view(view: Self::View<'_>) -> Self {
        load(view.0)
    }

    #[inline]
    fn load<const HOW: u8>(&mut self, from: Loader<'_, HOW>) {
        from.value(&mut self.hour, at(1, 0, 0, 0), Coding::new(5, 0, 0));
        from.value(&mut self.minute, at(2, 0, 5, 1), Coding::new(6, 0, 0));
    }

    #[inline]
    fn view(cursor: Cursor<'_>) -> Self::View<'_> {
        Time301012View(cursor)
    }

    #[inline]
    fn columns<A: Access>(access: A) -> Self::Columns<A> {
        Time301012Columns(access)
    }

    #[inline]
    fn write(&self, out: &mut impl Output) {
        out.value("hour", &self.hour);
        out.value("minute", &self.minute);
    }
}

impl Sequence for Time301012 {
    const DESCRIPTORS: &'static [Descriptor] = &[Descriptor::new(3, 1, 12)];
    const FINGERPRINT: u64 = 0x3c51b2f59a607180;
    const TABLES: Option<&'static CarriedTables> = Some(&TABLES);
}

impl Time301012 {
    /// `301012`, to compare with or match on.
    pub const DESCRIPTOR: Descriptor = Descriptor::new(3, 1, 12);
}

/// [`Time301012`], by its descriptor.
pub type D301012 = Time301012;

/// Beehive (`307192`).
///
/// [`Beehive307192View`] reads it in place, and [`Beehive307192Columns`] a field at a time.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Beehive307192 {
    /// Hive name (`001192`): text of up to 6 characters.
    pub hive_name: Option<Text>,
    /// Colony state (`020192`): code table, 0 to 2.
    pub colony_state: Option<codes::ColonyState020192>,
    /// Brood temperature (`012192`): K, 250 to 352.2 in steps of 0.1. Replicated 2 times
    /// (`101002`).
    pub brood_temperatures: [Option<f64>; 2],
    /// A group of 2 descriptors. Replicated up to 255 times (`102000`).
    pub forage_groups: Vec<Beehive307192ForageGroup>,
    /// Hour, minute (`301012`). Present or not (`101000`).
    pub time: Option<Time301012>,
}

::bufr_typed::__private::serde_record! {
    Beehive307192 {
        hive_name,
        colony_state,
        brood_temperatures,
        forage_groups,
        time,
    }
}

/// A [`Beehive307192`] in a message. Each method reads its field when called.
#[derive(Clone, Copy)]
pub struct Beehive307192View<'a>(#[doc(hidden)] pub Cursor<'a>);

impl<'a> Beehive307192View<'a> {
    /// Hive name (`001192`): text of up to 6 characters.
    #[inline]
    pub fn hive_name(&self) -> Option<TextRef<'a>> {
        self.0.text(1)
    }

    /// Colony state (`020192`): code table, 0 to 2.
    #[inline]
    pub fn colony_state(&self) -> Option<codes::ColonyState020192> {
        self.0.value(at(2, 0, 48, 1), Coding::new(2, 0, 0))
    }

    /// Brood temperature (`012192`): K, 250 to 352.2 in steps of 0.1. Replicated 2 times
    /// (`101002`).
    #[inline]
    pub fn brood_temperatures(&self) -> List<'a, Option<f64>> {
        self.0.list(3)
    }

    /// A group of 2 descriptors. Replicated up to 255 times (`102000`).
    #[inline]
    pub fn forage_groups(&self) -> List<'a, Beehive307192ForageGroup> {
        self.0.list(5)
    }

    /// Hour, minute (`301012`). Present or not (`101000`).
    #[inline]
    pub fn time(&self) -> Option<Time301012View<'a>> {
        self.0.list::<Time301012>(8).get(0)
    }
}

impl fmt::Debug for Beehive307192View<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        debug_view::<Beehive307192>(*self, f)
    }
}

/// The fields of [`Beehive307192`] for all subsets of a message, to read or to write.
#[derive(Clone, Debug)]
pub struct Beehive307192Columns<A>(A);

impl<A: Access> Beehive307192Columns<A> {
    /// Hive name (`001192`): text of up to 6 characters.
    #[inline]
    pub fn hive_name(&self) -> A::Column<Text> {
        self.0.column(1, "hive_name")
    }

    /// Colony state (`020192`): code table, 0 to 2.
    #[inline]
    pub fn colony_state(&self) -> A::Column<codes::ColonyState020192> {
        self.0.column(2, "colony_state")
    }

    /// Brood temperature (`012192`): K, 250 to 352.2 in steps of 0.1. Replicated 2 times
    /// (`101002`).
    #[inline]
    pub fn brood_temperatures(&self) -> A::List<Option<f64>> {
        self.0.list(3, "brood_temperatures")
    }

    /// A group of 2 descriptors. Replicated up to 255 times (`102000`).
    #[inline]
    pub fn forage_groups(&self) -> A::List<Beehive307192ForageGroup> {
        self.0.list(5, "forage_groups")
    }

    /// Hour, minute (`301012`). Present or not (`101000`).
    #[inline]
    pub fn time(&self) -> A::List<Time301012> {
        self.0.list(8, "time")
    }
}

impl Record for Beehive307192 {
    type View<'a> = Beehive307192View<'a>;
    type Columns<A: Access> = Beehive307192Columns<A>;

    #[inline]
    fn from_view(view: Self::View<'_>) -> Self {
        load(view.0)
    }

    #[inline]
    fn load<const HOW: u8>(&mut self, from: Loader<'_, HOW>) {
        from.text(&mut self.hive_name, 1);
        from.value(
            &mut self.colony_state,
            at(2, 0, 48, 1),
            Coding::new(2, 0, 0),
        );
        from.array(self.brood_temperatures.as_mut_slice(), 3);
        from.vec(&mut self.forage_groups, 5);
        from.optional(&mut self.time, 8);
    }

    #[inline]
    fn view(cursor: Cursor<'_>) -> Self::View<'_> {
        Beehive307192View(cursor)
    }

    #[inline]
    fn columns<A: Access>(access: A) -> Self::Columns<A> {
        Beehive307192Columns(access)
    }

    #[inline]
    fn write(&self, out: &mut impl Output) {
        out.value("hive_name", &self.hive_name);
        out.value("colony_state", &self.colony_state);
        out.array("brood_temperatures", self.brood_temperatures.as_slice());
        out.list("forage_groups", self.forage_groups.as_slice());
        out.list("time", self.time.as_slice());
    }
}

impl Sequence for Beehive307192 {
    const DESCRIPTORS: &'static [Descriptor] = &[Descriptor::new(3, 7, 192)];
    const FINGERPRINT: u64 = 0x13a30cf50e899cdc;
    const TABLES: Option<&'static CarriedTables> = Some(&TABLES);
}

impl Beehive307192 {
    /// `307192`, to compare with or match on.
    pub const DESCRIPTOR: Descriptor = Descriptor::new(3, 7, 192);
}

/// [`Beehive307192`], by its descriptor.
pub type D307192 = Beehive307192;

/// The code and flag tables of these sequences.
pub mod codes {
    use ::bufr_typed::__private::*;

    /// Colony state (code table `020192`).
    ///
    /// Any figure can be held, named here or not.
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    pub struct ColonyState020192(pub u32);

    impl ColonyState020192 {
        /// Figure 0: Resting
        pub const RESTING: Self = Self(0);
        /// Figure 1: Swarming
        pub const SWARMING: Self = Self(1);
    }

    ::bufr_typed::__private::code_table! { ColonyState020192, 0x14c0, u32, [
        (0, 0, "Resting"),
        (1, 1, "Swarming"),
        (2, 2, "Reserved"),
        (3, 3, "Missing value"),
    ]}

    /// Forage (flag table `020193`).
    ///
    /// It has 3 bits, of which bit 1 is the most significant.
    #[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
    pub struct Forage020193(pub u32);

    impl Forage020193 {
        /// Bit 1: Nectar
        pub const NECTAR: Self = Self(1 << 2);
        /// Bit 2: Pollen
        pub const POLLEN: Self = Self(1 << 1);
    }

    ::bufr_typed::__private::flag_table! { Forage020193, 0x14c1, u32, 3, [
        (1, 1, "Nectar"),
        (2, 2, "Pollen"),
    ]}
}

static TABLES: CarriedTables = CarriedTables::new(
    &[
        (
            "elements.csv",
            concat!(
                "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits,Status\n",
                "001192,Hive name,CCITT IA5,0,0,48,\n",
                "004004,Hour,h,0,0,5,\n",
                "004005,Minute,min,0,0,6,\n",
                "012192,Brood temperature,K,1,2500,10,\n",
                "020192,Colony state,Code table,0,0,2,\n",
                "020193,Forage,Flag table,0,0,3,\n",
                "020194,Bees counted,Numeric,-1,0,14,\n",
                "031000,Short delayed descriptor replication factor,Numeric,0,0,1,\n",
                "031001,Delayed descriptor replication factor,Numeric,0,0,8,\n",
            ),
        ),
        (
            "sequences.csv",
            concat!(
                "FXY1,Title_en,SubTitle_en,FXY2,ElementName_en,ElementDescription_en,Status\n",
                "301012,\"Hour, minute\",,004004,Hour,,\n",
                "301012,,,004005,Minute,,\n",
                "307192,Beehive,,001192,,,\n",
                "307192,,,020192,,,\n",
                "307192,,,101002,,,\n",
                "307192,,,012192,,,\n",
                "307192,,,102000,,,\n",
                "307192,,,031001,,,\n",
                "307192,,,020193,,,\n",
                "307192,,,020194,,,\n",
                "307192,,,101000,,,\n",
                "307192,,,031000,,,\n",
                "307192,,,301012,,,\n",
            ),
        ),
    ],
    &[
        CarriedLayer {
            own: &[
                (
                    "elements.csv",
                    concat!(
                        "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits,Status\n",
                        "001192,Hive name,CCITT IA5,0,0,48,\n",
                        "012192,Brood temperature,K,1,2500,10,\n",
                        "020192,Colony state,Code table,0,0,2,\n",
                        "020193,Forage,Flag table,0,0,3,\n",
                        "020194,Bees counted,Numeric,-1,0,14,\n",
                    ),
                ),
                (
                    "sequences.csv",
                    concat!(
                        "FXY1,Title_en,SubTitle_en,FXY2,ElementName_en,ElementDescription_en,Status\n",
                        "307192,Beehive,,001192,,,\n",
                        "307192,,,020192,,,\n",
                        "307192,,,101002,,,\n",
                        "307192,,,012192,,,\n",
                        "307192,,,102000,,,\n",
                        "307192,,,031001,,,\n",
                        "307192,,,020193,,,\n",
                        "307192,,,020194,,,\n",
                        "307192,,,101000,,,\n",
                        "307192,,,031000,,,\n",
                        "307192,,,301012,,,\n",
                    ),
                ),
                (
                    "codes.csv",
                    concat!(
                        "FXY,CodeFigure,EntryName_en,EntryName_sub1_en\n",
                        "020192,0,Resting,\n",
                        "020192,1,Swarming,\n",
                        "020192,2,Reserved,\n",
                        "020192,3,Missing value,\n",
                        "020193,1,Nectar,\n",
                        "020193,2,Pollen,\n",
                    ),
                ),
            ],
            restated: &[],
            centre: None,
            amends: false,
        },
    ],
);
