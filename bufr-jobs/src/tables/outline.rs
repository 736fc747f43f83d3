//! A sequence as a line for each descriptor, with its coding and its Rust field.

use bufr_runtime::layout::{Kind, Layout, Leaf, Node, NodeKind, Role, Rule, Times};
use bufr_tables::codegen::field_types;
use bufr_tables::model::{Field, FieldKind, Model, Modeller};
use bufr_tables::text::counted;
use bufr_tables::{Descriptor, SequenceRow, Tables};
use bufr_typed::Decimal;

use crate::{Error, lookup};

pub struct Outline {
    pub descriptor: Descriptor,
    pub title: String,
    pub type_name: String,
    pub lines: Vec<Line>,
    pub model: Model,
    /// The bits that every subset has, and whether the data can add more.
    pub size: (u32, bool),
}

#[derive(Clone)]
pub struct Line {
    pub depth: usize,
    pub descriptor: Descriptor,
    pub name: String,
    /// With every operator applied.
    pub leaf: Option<Leaf>,
    pub unit: String,
    /// The row of Table D.
    pub row: Option<SequenceRow>,
    pub field: Option<RustField>,
}

#[derive(Clone, PartialEq)]
pub struct RustField {
    /// From the sequence's own type, such as `levels[].pressure`.
    pub path: String,
    pub name: String,
    pub spelling: String,
}

impl Outline {
    pub fn of(tables: &Tables, descriptor: Descriptor) -> Result<Self, Error> {
        let layout = lookup::layout(tables, &[descriptor], None)?;
        let mut modeller = Modeller::new(tables);
        let id = modeller.sequence(descriptor);
        let id = id.map_err(|fault| Error::Failed(bufr_typed::Error::from(fault).to_string()))?;
        let model = modeller.finish();

        let spell = field_types(&model);
        let mut walk =
            Walk { tables, layout: &layout, model: &model, spell: &spell, lines: Vec::new() };
        if let [Node { kind: NodeKind::Sequence(nodes), .. }] = layout.root().nodes.as_slice() {
            walk.nodes(nodes, descriptor, 0, &model.records[id].fields, "");
        }
        let lines = walk.lines;
        drop(spell);
        Ok(Self {
            descriptor,
            title: title(tables, descriptor),
            type_name: model.records[id].name.clone(),
            lines,
            size: (layout.root().size.bits, layout.root().variables > 0),
            model,
        })
    }
}

struct Walk<'a> {
    tables: &'a Tables,
    layout: &'a Layout,
    model: &'a Model,
    spell: &'a dyn Fn(&Field) -> String,
    lines: Vec<Line>,
}

impl<'a> Walk<'a> {
    /// `fields` has one for each of the `nodes` that has data.
    fn nodes(
        &mut self,
        nodes: &[Node],
        sequence: Descriptor,
        depth: usize,
        fields: &'a [Field],
        path: &str,
    ) {
        let mut fields = fields.iter();
        for node in nodes {
            let has_data = !matches!(node.kind, NodeKind::Operator | NodeKind::Absent(_));
            let field = if has_data { fields.next() } else { None };
            // The item of a list of plain values or of one sequence has no name of its own.
            let is_item = path.ends_with(']');
            let path = match field {
                Some(field) if !is_item => format!("{path}{}", field.name),
                _ => path.to_owned(),
            };
            let rust = field.filter(|_| !is_item).map(|field| RustField {
                path: path.clone(),
                name: field.name.clone(),
                spelling: (self.spell)(field),
            });
            let row = self.tables.sequence(sequence).and_then(|it| it.rows.get(node.row as usize));
            let row = row.filter(|row| row.descriptor == node.descriptor).cloned();
            let line = Line { row, field: rust, ..self.line(node.descriptor, depth) };
            self.node(node, line, sequence, field, &path);
        }
    }

    fn node(
        &mut self,
        node: &Node,
        line: Line,
        sequence: Descriptor,
        field: Option<&'a Field>,
        path: &str,
    ) {
        let depth = line.depth + 1;
        match node.kind {
            NodeKind::Operator => self.lines.push(line),
            NodeKind::Absent(_) => {
                self.lines.push(Line { name: format!("{} (no data)", line.name), ..line });
            }
            NodeKind::Leaf(id) => self.push_leaf(line, id),
            NodeKind::SavedCount { leaf, .. } => {
                let count = self.line(self.layout.leaf(leaf).descriptor, depth);
                self.lines.push(line);
                self.push_leaf(count, leaf);
            }
            NodeKind::Sequence(ref inner) => {
                self.lines.push(line);
                self.nodes(
                    inner,
                    node.descriptor,
                    depth,
                    self.fields_of(field),
                    &format!("{path}."),
                );
            }
            NodeKind::Replication(times, body) => {
                let name = replication(node.descriptor, times);
                self.lines.push(Line { name, ..line });
                if let Times::Counted(count) | Times::Copied(count) = times {
                    self.push_leaf(self.line(self.layout.leaf(count).descriptor, depth), count);
                }
                let nodes = &self.layout.body(body).nodes;
                match field.map(|field| &field.kind) {
                    Some(FieldKind::List(_, item))
                        if item.descriptor == node.descriptor
                            && matches!(item.kind, FieldKind::Record(_)) =>
                    {
                        self.nodes(
                            nodes,
                            sequence,
                            depth,
                            self.fields_of(Some(item)),
                            &format!("{path}[]."),
                        );
                    }
                    Some(FieldKind::List(_, item)) => {
                        self.nodes(
                            nodes,
                            sequence,
                            depth,
                            std::slice::from_ref(item),
                            &format!("{path}[]"),
                        );
                    }
                    _ => self.nodes(nodes, sequence, depth, &[], path),
                }
            }
        }
    }

    fn fields_of(&self, field: Option<&Field>) -> &'a [Field] {
        match field.map(|field| &field.kind) {
            Some(&FieldKind::Record(id)) => &self.model.records[id].fields,
            _ => &[],
        }
    }

    fn line(&self, descriptor: Descriptor, depth: usize) -> Line {
        let name = title(self.tables, descriptor);
        Line { depth, descriptor, name, leaf: None, unit: String::new(), row: None, field: None }
    }

    fn push_leaf(&mut self, mut line: Line, id: u32) {
        let leaf = *self.layout.leaf(id);
        match leaf.role {
            Role::Associated => line.name = "Associated field".to_owned(),
            Role::NewReference => line.name = format!("New reference for {}", line.name),
            Role::Unknown => line.name = "Raw bits".to_owned(),
            _ => {
                line.unit =
                    self.tables.element(leaf.descriptor).map_or("", |it| &it.unit).to_owned()
            }
        }
        self.lines.push(Line { leaf: Some(leaf), ..line });
    }
}

/// What any descriptor is called, or for a replication or an operator what it does.
pub fn title(tables: &Tables, descriptor: Descriptor) -> String {
    let y = descriptor.y();
    let change = |what| match y {
        1..128 => format!("Subtract {} from the {what}", 128 - y),
        _ => format!("Add {} to the {what}", y - 128),
    };
    let general = tables.operator_name(descriptor).unwrap_or_default();
    match (descriptor.f(), descriptor.x(), y) {
        (0, ..) => tables.element(descriptor).map_or("", |it| &it.name).to_owned(),
        (1, x, 0) => format!("Delayed replication of {}", counted(x.into(), "descriptor")),
        (1, ..) => replication(descriptor, Times::Fixed(y)),
        (2, 1..=4 | 7 | 8, 0) => format!("Cancel: {general}"),
        (2, 1, _) => change("width"),
        (2, 2, _) => change("scale"),
        (2, 3, 255) => "End of the new references".to_owned(),
        (2, 3, _) => format!("New references of {y} bits follow"),
        (2, 4, _) => format!("Add an associated field of {}", counted(y.into(), "bit")),
        (2, 5, _) => format!("Text of {}", counted(y.into(), "character")),
        (2, 6, _) => format!("The next element has {}", counted(y.into(), "bit")),
        (2, 7, _) => format!("Add {} of precision", counted(y.into(), "digit")),
        (2, 8, _) => format!("Text elements have {}", counted(y.into(), "character")),
        (2, 21, _) => format!("No data for the next {}", counted(y.into(), "descriptor")),
        (2, ..) => general.to_owned(),
        _ => tables.sequence(descriptor).map_or("", |it| &it.title).to_owned(),
    }
}

fn replication(descriptor: Descriptor, times: Times) -> String {
    let descriptors = counted(descriptor.x().into(), "descriptor");
    match times {
        Times::Fixed(count) => format!("Replicate {descriptors} {}", counted(count.into(), "time")),
        Times::Counted(_) => format!("Delayed replication of {descriptors}"),
        Times::Copied(_) => format!("Delayed repetition of {descriptors}"),
        Times::Derived { rule: Rule::OnceIfZero, .. } => "If the count is 0".to_owned(),
        Times::Derived { rule: Rule::OnceUnlessZero, .. } => {
            "Once, unless the count is 0".to_owned()
        }
        Times::Derived { rule: Rule::AllButOne, .. } => "For each further item".to_owned(),
    }
}

/// The values that a leaf can hold, in words.
pub fn range(leaf: &Leaf) -> String {
    let (least, greatest) = leaf.digit_range();
    let [least, greatest] = [least, greatest].map(|it| Decimal::new(it as i64, leaf.coding.scale));
    match (leaf.kind, leaf.role) {
        (Kind::Text, _) => counted((leaf.coding.width / 8).into(), "character"),
        (_, Role::Marker) => "as the marked element".to_owned(),
        _ if leaf.reference_width != 0 => "from its new reference".to_owned(),
        _ => format!("{least} to {greatest}"),
    }
}

/// The width, scale and reference, each empty where only the data tells.
pub fn coding(leaf: Option<&Leaf>) -> [String; 3] {
    let Some(leaf) = leaf.filter(|leaf| leaf.role != Role::Marker) else {
        return Default::default();
    };
    let reference = Some(leaf.coding.reference).filter(|_| leaf.reference_width == 0);
    let reference = reference.map(|it| it.to_string()).unwrap_or_default();
    [leaf.coding.width.to_string(), leaf.coding.scale.to_string(), reference]
}
