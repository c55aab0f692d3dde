from wearout.core.solving import parse_study, solve, summarise


def test_an_age_that_is_unlikely_to_save_is_not_led_with():
    records = [{"age": age} for age in (40, 95, 130, 260)]
    study = parse_study(
        {
            "format": 1,
            "model": "part-replacement",
            "records": records,
            "costs": {"planned": 1, "failure": 2.5},
            "confidence": 0.9,
        }
    )
    result = solve(study)
    assert result.optimal_age
    assert result.chance_beats_run_to_failure < 0.6
    assert summarise(study, result).answer[0] == "The records make no clear case for a change."
