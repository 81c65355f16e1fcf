//! The escapes of string and character literals.

/// Reads the escape that starts `text`, just after a backslash: its character and its length in bytes.
pub(crate) fn escape(text: &str) -> Option<(char, usize)> {
    let character = match text.chars().next()? {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        'b' => '\u{8}',
        'f' => '\u{c}',
        '0' if !text[1..].starts_with(|c: char| c.is_ascii_digit()) => '\0',
        quote @ ('\\' | '"' | '\'') => quote,
        'u' => {
            let rest = text.strip_prefix("u{")?;
            let digits = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
            rest[digits..].strip_prefix('}')?;
            return Some((char::from_u32(u32::from_str_radix(&rest[..digits], 16).ok()?)?, digits + 3));
        }
        _ => return None,
    };
    Some((character, 1))
}

/// Decodes the escapes of a string literal's contents. A backslash that starts no escape stays.
pub fn unescape(mut text: &str) -> String {
    let mut decoded = String::with_capacity(text.len());
    while let Some((before, after)) = text.split_once('\\') {
        let (character, length) = escape(after).unwrap_or(('\\', 0));
        decoded.push_str(before);
        decoded.push(character);
        text = &after[length..];
    }
    decoded + text
}

/// Writes `text` as a literal between two `quote` characters.
pub fn quoted(text: &str, quote: char) -> String {
    let mut literal = String::from(quote);
    for character in text.chars() {
        match character {
            '\n' => literal.push_str("\\n"),
            '\t' => literal.push_str("\\t"),
            '\r' => literal.push_str("\\r"),
            _ if character == quote || character == '\\' => literal.extend(['\\', character]),
            _ if character.is_control() => literal.extend(character.escape_unicode()),
            _ => literal.push(character),
        }
    }
    literal.push(quote);
    literal
}
