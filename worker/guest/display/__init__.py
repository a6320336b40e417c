"""Stand-ins for libraries that only show things.

Nobody sees a figure drawn in a sandbox, and a real one in each iteration would cost an honest
student the time limit. So these modules accept any call and do nothing. They never make up a
value: what is computed from a stand-in is a stand-in, a statement that needs more is skipped,
and the case fails if the method cannot do without.
"""

from .modules import LIBRARIES, PROGRESS_BARS, stand_in

__all__ = ["LIBRARIES", "PROGRESS_BARS", "stand_in"]
