"""`kaczlab publish`."""

import sys
from argparse import Namespace

from threadpoolctl import threadpool_limits

from kaczlab.commands.terminal import DONE, ProgressLine, print_error, print_text
from kaczlab.errors import InputError
from kaczlab.solvers.user_rules.files import load_rules


def run(arguments: Namespace) -> int:
    load_rules(arguments.rules)
    from kaczlab.dashboard.site.publishing import INDEX, publish
    from kaczlab.dashboard.site.sections import sections
    from kaczlab.dashboard.views.lessons.course import lessons_folder, read_course

    lessons = lessons_folder(arguments.lessons)
    course = read_course(lessons)
    if course.faults:
        raise InputError("\n".join([*course.faults.values(), "Nothing was written."]))
    planned = list(sections(course))
    # One BLAS thread, as on the dashboard, so that the recorded CPU times compare.
    with threadpool_limits(1, user_api="blas"), ProgressLine("Starting") as line:

        def tell(index: int, states: int) -> None:
            text = f"Recording {index + 1} of {len(planned)}. {planned[index].title}"
            line.show(f"{text} ({states} states)")
            if not (states or sys.stderr.isatty()):  # a log gets a line for each section
                print_error(text)

        try:
            size = publish(arguments.folder, planned, lessons, tell)
        except OSError as error:
            raise InputError(f"Cannot write to {arguments.folder}: {error.strerror}.") from None
    index = arguments.folder / INDEX
    print_text(f"Wrote {len(course.lessons)} lessons in {size / 1e6:.1f} MB. Open {index}")
    return DONE
