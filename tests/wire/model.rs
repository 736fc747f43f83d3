//! A second, naive statement of the rules. It interprets descriptors one by one, with no layout,
//! and makes up the raw values of a few subsets of one shape as it goes.

use std::collections::HashMap;

use bufr_typed::tables::{ElementKind, Tables};
use bufr_typed::{Decimal, Descriptor};

use crate::support::Bits;

pub const SUBSETS: usize = 3;

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, end: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ mixed >> 31) % end
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }
}

#[derive(Clone, Copy, Default)]
struct Form {
    width: u32,
    scale: i16,
    reference: i64,
    can_miss: bool,
    is_text: bool,
}

#[derive(Default)]
pub struct Made {
    pub plain: [Bits; SUBSETS],
    pub compressed: Bits,
    pub values: [Vec<String>; SUBSETS],
    /// Each marker and quality value with its element, as indexes of `values`.
    pub links: Vec<(usize, usize)>,
}

#[derive(Default)]
struct State {
    /// The operand of 201, 202, 203, 206, 207 and 208, by X.
    operands: [u8; 9],
    references: HashMap<Descriptor, i64>,
    associated: Vec<u32>,
    absent: u8,
    /// The form and the index of each element that a bitmap counts.
    elements: Vec<(Form, Option<usize>)>,
    anchor: Option<usize>,
    bitmap: Vec<bool>,
    stored: Vec<bool>,
    taken: usize,
    is_quality: bool,
}

pub struct Model<'a> {
    tables: Tables,
    random: &'a mut Random,
    state: State,
    made: Made,
}

impl<'a> Model<'a> {
    pub fn make(descriptors: &[Descriptor], random: &'a mut Random) -> Made {
        let (state, made) = Default::default();
        let mut model = Self { tables: Tables::bundled(), random, state, made };
        model.list(descriptors);
        model.made
    }

    fn list(&mut self, mut rest: &[Descriptor]) {
        while let Some(&descriptor) = rest.split_off_first() {
            match descriptor.f() {
                0 => self.element(descriptor),
                1 => {
                    let count = if descriptor.y() == 0 { rest.split_off_first() } else { None };
                    let body = rest.split_off(..usize::from(descriptor.x())).unwrap();
                    self.replicate(descriptor.y(), count.copied(), body);
                }
                2 => self.operator(descriptor.x(), descriptor.y()),
                _ => {
                    let rows = &self.tables.sequence(descriptor).unwrap().rows;
                    self.list(&rows.iter().map(|row| row.descriptor).collect::<Vec<_>>());
                }
            }
        }
    }

    fn replicate(&mut self, fixed: u8, count: Option<Descriptor>, body: &[Descriptor]) {
        let Some(count) = count else { return (0..fixed).for_each(|_| self.list(body)) };
        let width = self.tables.element(count).unwrap().width.into();
        let form = Form { width, ..Form::default() };
        let next_is_marker = body[0].f() == 2 && body[0].y() == 255 && body[0].x() > 21;
        let rounds = match (body[0].x(), body[0].y()) {
            (31, 31) => self.random.below(self.state.anchor.unwrap().min(9) as u64) + 1,
            _ if next_is_marker => self.state.bitmap.iter().filter(|&&it| it).count() as u64,
            _ => self.random.below(1 << width.min(2)),
        };
        self.state.elements.push((form, Some(self.made.values[0].len())));
        self.numbers(form, [rounds; SUBSETS]);
        if count.y() < 11 {
            return (0..rounds).for_each(|_| self.list(body));
        }
        let (values, elements) = (self.made.values[0].len(), self.state.elements.len());
        (0..rounds.min(1)).for_each(|_| self.list(body));
        let (len, item) =
            (self.made.values[0].len() - values, self.state.elements[elements..].to_vec());
        for copy in 1..rounds as usize {
            self.made
                .values
                .iter_mut()
                .for_each(|all| all.extend_from_within(values..values + len));
            let moved = item.iter().map(|&(form, index)| (form, index.map(|it| it + copy * len)));
            self.state.elements.extend(moved);
        }
    }

    fn operator(&mut self, x: u8, y: u8) {
        let state = &mut self.state;
        match (x, y) {
            (3, 0) => state.references.clear(),
            (3, 255) => state.operands[3] = 0,
            (4, 0) => drop(state.associated.pop()),
            (4, _) => state.associated.push(y.into()),
            (5, _) => {
                self.value(Form { width: 8 * u32::from(y), is_text: true, ..Form::default() })
            }
            (..=8, _) => state.operands[usize::from(x)] = y,
            (21, _) => state.absent = y,
            (22..=32, 0) => {
                state.anchor.get_or_insert(state.elements.len());
                (state.bitmap, state.taken, state.is_quality) = (Vec::new(), 0, x == 22);
            }
            (23..=32, 255) => {
                let mut form = self.attach().unwrap();
                if x == 25 {
                    let reference = -(1 << form.width);
                    form = Form { width: form.width + 1, reference, can_miss: true, ..form };
                }
                self.value(form);
            }
            (35, _) => (state.anchor, state.is_quality) = (None, false),
            (37, 0) => state.bitmap.clone_from(&state.stored),
            _ => {}
        }
    }

    /// Links the next value to the next marked element, and gives the form of that.
    fn attach(&mut self) -> Option<Form> {
        let state = &mut self.state;
        let marked = (0..state.bitmap.len()).filter(|&at| state.bitmap[at]).nth(state.taken)?;
        state.taken += 1;
        let (form, index) = state.elements[state.anchor? - state.bitmap.len() + marked];
        self.made.links.extend(index.map(|index| (self.made.values[0].len(), index)));
        Some(form)
    }

    fn element(&mut self, descriptor: Descriptor) {
        let class = descriptor.x();
        let width = u32::from(self.state.operands[3]);
        if width > 0 {
            let magnitude = self.random.below(1 << (width - 1));
            let is_negative = magnitude > 0 && self.random.below(2) == 0;
            let reference = if is_negative { -(magnitude as i64) } else { magnitude as i64 };
            let raw = magnitude | u64::from(is_negative) << (width - 1);
            self.state.references.insert(descriptor, reference);
            let form = Form { width, reference: reference - raw as i64, ..Form::default() };
            return self.numbers(form, [raw; SUBSETS]);
        }
        let form = self.form(descriptor);
        let is_covered = self.state.absent > 0;
        self.state.absent -= u8::from(is_covered);
        if is_covered && !matches!(class, 1..=9 | 31) {
            return self.state.elements.push((form, None));
        }
        let width = self.state.associated.iter().sum();
        if width > 0 && class != 31 {
            self.value(Form { width, ..Form::default() });
        }
        self.state.elements.push((form, Some(self.made.values[0].len())));
        if class == 33 && self.state.is_quality {
            self.attach();
        }
        if (class, descriptor.y()) != (31, 31) {
            return self.value(form);
        }
        // Text has no difference statistic, so none is marked.
        let candidates = &self.state.elements[..self.state.anchor.unwrap()];
        let has_text = candidates.iter().rev().take(9).any(|(form, _)| form.is_text);
        let is_marked = !has_text && self.random.below(3) > 0;
        self.state.bitmap.push(is_marked);
        self.state.stored.clone_from(&self.state.bitmap);
        self.numbers(form, [u64::from(!is_marked); SUBSETS]);
    }

    fn form(&mut self, descriptor: Descriptor) -> Form {
        let announced = u32::from(std::mem::take(&mut self.state.operands[6]));
        let Some(entry) = self.tables.element(descriptor) else {
            return Form { width: announced, can_miss: announced > 1, ..Form::default() };
        };
        let [_, width, scale, _, _, _, _, precision, text] = self.state.operands.map(i32::from);
        let (mut bits, is_text) = (i32::from(entry.width), entry.kind == ElementKind::Text);
        let mut form =
            Form { scale: entry.scale, reference: entry.reference, is_text, ..Form::default() };
        if is_text && text > 0 {
            bits = 8 * text;
        } else if entry.kind == ElementKind::Number && descriptor.x() != 31 {
            let change = |operand| if operand == 0 { 0 } else { operand - 128 };
            bits += change(width) + (10 * precision + 2) / 3;
            form.scale += (change(scale) + precision) as i16;
            form.reference *= 10_i64.pow(precision as u32);
        }
        let reference = self.state.references.get(&descriptor).copied().unwrap_or(form.reference);
        let can_miss = bits > 1 && (descriptor.x() != 31 || descriptor.y() == 21);
        Form { width: bits as u32, reference, can_miss, ..form }
    }

    fn value(&mut self, form: Form) {
        let is_constant = self.random.below(3) == 0;
        let mut draw = || match (form.is_text, self.random.below(5)) {
            (true, _) => self.random.below(4),
            (_, 0) => (1 << form.width) - 1,
            _ => self.random.below(1 << form.width),
        };
        let raws = if is_constant { [draw(); SUBSETS] } else { [(); SUBSETS].map(|()| draw()) };
        if form.is_text { self.texts(form.width, raws) } else { self.numbers(form, raws) }
    }

    fn numbers(&mut self, form: Form, raws: [u64; SUBSETS]) {
        let (made, ones) = (&mut self.made, (1 << form.width) - 1);
        for (subset, raw) in raws.into_iter().enumerate() {
            made.plain[subset].push(form.width, raw);
            let number = Decimal::new(raw as i64 + form.reference, form.scale).to_string();
            made.values[subset].push(if form.can_miss && raw == ones {
                "-".into()
            } else {
                number
            });
        }
        let base = raws.into_iter().min().unwrap();
        let is_missing = |raw| form.can_miss && raw == ones;
        let greatest = raws.into_iter().filter(|&raw| !is_missing(raw)).max().unwrap_or(ones);
        let width = if raws == [base; SUBSETS] { 0 } else { (greatest - base + 1).ilog2() + 1 };
        made.compressed.push(form.width, base);
        made.compressed.push(6, width.into());
        for raw in raws {
            made.compressed
                .push(width, if is_missing(raw) { (1 << width) - 1 } else { raw - base });
        }
    }

    /// Each text is one letter over and over, or missing.
    fn texts(&mut self, width: u32, letters: [u64; SUBSETS]) {
        let (made, octets) = (&mut self.made, width as usize / 8);
        let texts = letters.map(|letter| vec![b"\xFFABC"[letter as usize]; octets]);
        for (subset, text) in texts.iter().enumerate() {
            made.plain[subset].push_text(text);
            made.values[subset]
                .push(str::from_utf8(text).map_or("-".into(), |it| format!("'{it}'")));
        }
        if letters == [letters[0]; SUBSETS] {
            made.compressed.push_text(&texts[0]);
            made.compressed.push(6, 0);
        } else {
            made.compressed.push(width, 0);
            made.compressed.push(6, octets as u64);
            made.compressed.push_text(texts.concat());
        }
    }
}
