"""Variants of a given matrix that may suit a channel better. Like a trial, each may be made anywhere."""

from design.channels.grouped import grouped
from design.codes.analysis.cycles import girth
from design.codes.construction.channel_labels import label_for_channel
from design.codes.construction.editor import Editor
from design.codes.construction.positions import message_positions
from design.codes.construction.short_cycles import reach_girth
from design.codes.matrix import ParityCheckMatrix
from design.measurement.axis import GapAxis
from design.runtime.seeds import derive_seed
from design.search.entrants import FINAL_RUNG, Contest, Score, scored
from design.search.repair import repair
from search_spaces.errors import InputError


def variant(
    contest: Contest, matrix: ParityCheckMatrix, axis: GapAxis, gap: float, number: int
) -> tuple[Score, ParityCheckMatrix] | None:
    """The matrix repaired. An odd `number` chooses its shifts and labels anew first.

    None if that costs it girth, or if the message no longer fits in its old positions.
    """
    seed, law = derive_seed(contest.seed, "variant", number) % 2**31, axis.law(gap)
    editor, least = Editor(matrix, seed), girth(matrix) or 0
    if number % 2 and matrix.circulant > 1:
        editor.choose_shifts_anew()
    if reach_girth(editor, max(least, 6)):
        editor.girth = max(least, 6)
    elif least > 4:
        return None
    if number % 2 and (symbols := grouped(law, matrix.digits).decisive).p > 2:
        label_for_channel(editor, symbols.overlaps)
    repair(editor, law, contest.decoder, contest.tuning, seed)
    message, changed = message_positions(matrix), editor.sized()
    try:
        message_positions(changed := changed.with_information(message))
    except InputError:
        return None
    return scored(contest, changed, axis, gap, FINAL_RUNG, contest.floor_frames), changed
