//! Indented Rust source, a line at a time.

use crate::text::is_unprintable;

/// As rustfmt's defaults: for a line, and for a chain of calls or a list of arguments on one.
const LINE_WIDTH: usize = 100;
const PART_WIDTH: usize = 60;

#[derive(Debug, Default)]
pub(super) struct Writer {
    text: String,
    depth: usize,
}

impl Writer {
    pub fn finish(self) -> String {
        self.text
    }

    pub fn line(&mut self, line: &str) {
        (0..self.depth).for_each(|_| self.text.push_str("    "));
        self.text.push_str(line);
        self.text.push('\n');
    }

    /// An empty line, unless one is there or a block has just opened.
    pub fn gap(&mut self) {
        if !(self.text.is_empty() || self.text.ends_with("\n\n") || self.text.ends_with("{\n")) {
            self.text.push('\n');
        }
    }

    /// Indented lines between `open` and `close`.
    pub fn between(&mut self, open: &str, close: &str, inner: impl FnOnce(&mut Self)) {
        self.line(open);
        self.depth += 1;
        inner(self);
        self.depth -= 1;
        self.line(close);
    }

    pub fn block(&mut self, head: &str, inner: impl FnOnce(&mut Self)) {
        self.between(&format!("{head} {{"), "}", inner);
    }

    /// A function of one expression. Inline, so that only those a program uses are compiled.
    pub fn function(&mut self, signature: &str, body: &str) {
        self.line("#[inline]");
        let mut head = signature.to_owned();
        if signature.len() + " {".len() > self.room()
            && let Some((name, rest)) = signature.split_once('(')
            && let Some((parameters, result)) = rest.split_once(')')
        {
            self.line(&format!("{name}("));
            split_outside_brackets(parameters, ", ")
                .iter()
                .for_each(|it| self.line(&format!("    {it},")));
            head = format!("){result}");
        }
        self.block(&head, |out| out.expression("", body, ""));
    }

    /// A declaration, with `rest` on a line of its own if one is too short for both.
    pub fn declaration(&mut self, head: &str, rest: &str) {
        if head.len() + 1 + rest.len() <= self.room() {
            return self.line(&format!("{head} {rest}"));
        }
        self.line(head);
        self.line(&format!("    {rest}"));
    }

    /// A call or a chain of calls, broken into lines where rustfmt would break it.
    pub fn expression(&mut self, before: &str, expression: &str, after: &str) {
        let mut links = split_outside_brackets(expression, ".");
        let fits = before.len() + expression.len() + after.len() <= self.room();
        let is_chain = match links[..] {
            [_] => false,
            // A lone call moves down if that keeps its arguments on one line.
            [_, call] => {
                let fits_below = "    .".len() + call.len() + after.len() <= self.room();
                !fits && fits_below && !before.is_empty()
            }
            _ => !fits || expression.len() > PART_WIDTH,
        };
        if !is_chain {
            return self.call(before, expression, after);
        }
        // A receiver as short as the indentation keeps its first link.
        let kept = if before.is_empty() { 2 } else { 1 };
        self.line(&format!("{before}{}", links.drain(..kept).collect::<Vec<_>>().join(".")));
        self.depth += 1;
        for (index, link) in links.iter().enumerate() {
            self.call(".", link, if index + 1 == links.len() { after } else { "" });
        }
        self.depth -= 1;
    }

    fn call(&mut self, before: &str, call: &str, after: &str) {
        let whole = format!("{before}{call}{after}");
        let Some((name, list)) = call.strip_suffix(')').and_then(|it| it.split_once('(')) else {
            return self.line(&whole);
        };
        let arguments = split_outside_brackets(list, ", ");
        let is_short = list.len() <= PART_WIDTH || arguments.len() == 1;
        if list.is_empty() || is_short && whole.len() <= self.room() {
            return self.line(&whole);
        }
        self.between(&format!("{before}{name}("), &format!("){after}"), |out| {
            arguments.iter().for_each(|argument| out.expression("", argument, ","));
        });
    }

    fn room(&self) -> usize {
        LINE_WIDTH - 4 * self.depth
    }

    /// A paragraph of documentation, wrapped. Text from tables must have gone through `escape`.
    pub fn doc(&mut self, paragraph: &str) {
        let room = self.room();
        let mut line = String::from("///");
        for word in paragraph.split(' ').filter(|word| !word.is_empty()) {
            // A line that began like a list item or a rule would become one.
            let may_begin = word.starts_with(|c: char| c.is_alphabetic() || "[`(".contains(c));
            if line.len() + 1 + word.len() > room && line.len() > 3 && may_begin {
                self.line(&line);
                line.truncate(3);
            }
            line.push(' ');
            line.push_str(word);
        }
        self.line(&line);
    }

    /// Paragraphs of documentation.
    pub fn docs(&mut self, paragraphs: &[String]) {
        for (index, paragraph) in paragraphs.iter().enumerate() {
            if index > 0 {
                self.line("///");
            }
            self.doc(paragraph);
        }
    }
}

/// Generated expressions have no brackets within strings.
fn split_outside_brackets<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, character) in text.char_indices() {
        match character {
            '(' | '[' | '<' => depth += 1,
            ')' | ']' | '>' => depth -= 1,
            _ if depth == 0 && text[at..].starts_with(separator) => {
                parts.push(&text[start..at]);
                start = at + separator.len();
            }
            _ => {}
        }
    }
    parts.push(&text[start..]);
    parts
}

/// Table text as Markdown that shows just that text, on one line.
pub(super) fn escape(text: &str) -> String {
    let text = text.trim();
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let mut escaped = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let is_markup = match character {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '~' | '|' | '#' | '$' => true,
            '-' | '+' | '=' => at == 0,
            '.' | ')' => at == digits && at > 0,
            ':' => text[at..].starts_with("://"),
            _ => false,
        };
        if is_markup {
            escaped.push('\\');
        }
        // rustc refuses the characters that change the direction of text.
        let is_unseen = is_unprintable(character) || matches!(character, '\u{200b}'..='\u{200f}');
        escaped.push(if is_unseen { ' ' } else { character });
    }
    escaped
}

/// An integer literal, with its digits grouped where there are many.
pub(super) fn integer(value: impl Into<i128>) -> String {
    let mut text = value.into().to_string();
    let first = usize::from(text.starts_with('-'));
    if text.len() - first > 5 {
        for at in (first + 1..text.len() - 2).rev().step_by(3) {
            text.insert(at, '_');
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn table_text_stays_text() {
        assert_eq!(escape("<b>[x]</b>\n`y`"), r"\<b\>\[x\]\</b\> \`y\`");
        assert_eq!(escape("1. see http://a"), r"1\. see http\://a");
        assert_eq!(escape("- 3-4"), r"\- 3-4");
    }

    #[test]
    fn long_integers_are_grouped() {
        assert_eq!(
            [integer(-9_000_000), integer(131_072), integer(-4096)],
            ["-9_000_000", "131_072", "-4096"]
        );
    }
}
