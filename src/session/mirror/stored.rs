//! The interface through which a mirror reads and writes a firmware's stored program.

use crate::krusader::tokens::Source;
use crate::session::board::Board;
use crate::text::Text;

/// Where the machine is waiting for a key, which decides how its program can be accessed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    /// The firmware's prompt. The program can be read and replaced.
    Prompt,
    /// A part of the firmware that holds pointers into the program.
    Editor,
    /// The monitor, which has left the firmware's pointers valid. The program can be read.
    Monitor,
    /// Anything else, which may use the firmware's memory for its own purposes.
    Elsewhere,
}

/// A program in the form that the firmware keeps in memory.
pub(crate) trait StoredProgram: Clone + Default + PartialEq {
    /// It is called only while the machine waits for a key.
    fn access(board: &Board) -> Access;

    /// Whether the keys that come next will store a line in the program.
    fn is_taking_a_line(board: &Board) -> bool;

    /// Returns the program in the machine, if its memory holds a valid one.
    fn read(board: &Board) -> Option<Self>;

    /// Stores `text` in the machine. Returns `None`, and changes nothing, if that is impossible.
    fn upload(text: &Text, board: &mut Board) -> Option<Self>;

    /// Returns what the machine holds after it has refused a text.
    fn reject(board: &mut Board) -> Self;

    /// Goes from the editor to the prompt.
    fn close_editor(_board: &mut Board) {}

    /// Stores this program in the machine again. Returns whether that was possible.
    fn restore(&self, board: &mut Board) -> bool;

    fn is_in(&self, board: &Board) -> bool;

    fn is_empty(&self) -> bool;

    /// Whether `found` is this program, which the firmware had cleared and has brought back.
    fn is_recovered_as(&self, _found: &Self) -> bool {
        false
    }

    /// Whether `new` is this program after the firmware has edited it, and not another program.
    fn is_edit_to(&self, new: &Self, access: Access, command: Option<char>) -> bool;

    /// Merges `new` into `text`, which is this program's. Returns the new text and its program.
    fn merge(&self, text: &Text, new: Self) -> (String, Self);

    /// Returns KRUSADER's tokens, for the source history.
    fn tokens(&self) -> Option<Source> {
        None
    }
}
