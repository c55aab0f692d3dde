import numpy as np
import pytest

from wearout import InputError
from wearout.core.base.rows import Rows
from wearout.core.base.schema import Role, Schema

DATED = Schema("dated", (Role("cost", "Cost"), Role("date", "Date", "date")))


def test_dates_are_written_as_they_were_given():
    given = [{"cost": 1, "date": "1970-01-03"}, {"cost": 2, "date": "1970-01-03T06:00:00"}, {"cost": 3}]
    rows = Rows(given, DATED)
    assert rows.to_list() == given
    np.testing.assert_array_equal(rows.days("date"), [2, 2.25, np.nan])


@pytest.mark.parametrize("date", ["03/04/2025", "2025-02-30", 2025])
def test_a_study_s_date_is_never_guessed(date):
    with pytest.raises(InputError, match="row 2, date: must be a date"):
        Rows([{"date": "2025-01-01"}, {"date": date}], DATED)
