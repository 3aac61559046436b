"""Read and write Optuna's tables inside our own transaction.

Optuna's interface commits each trial by itself, which would make a load neither atomic nor quick. A
history is a study in the form of a dump; results_db.transfer.histories describes it.
"""

import json
import math
from collections import defaultdict
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, MetaData, Table, delete, insert, inspect, select

from results_db.schema import OPTUNA_TABLES
from results_db.transfer.histories import History

_ATTRIBUTES = {"user_attrs": "user_attributes", "system_attrs": "system_attributes"}
_NOT_FINITE = {"INF_POS": math.inf, "INF_NEG": -math.inf, "NAN": math.nan}
_TRIAL_PARTS = sorted(name for name in OPTUNA_TABLES if name.startswith("trial_"))


class TrialTables:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._metadata = MetaData()
        self.study_ids: dict[str, int] = {}
        if set(inspect(connection).get_table_names()) >= OPTUNA_TABLES:
            studies = self._table("studies")
            self.study_ids = {row.study_name: row.study_id for row in connection.execute(select(studies))}

    def read(self, name: str) -> History | None:
        if name not in self.study_ids:
            return None
        study_id = self.study_ids[name]
        directions = sorted(self._rows("study_directions", study_id), key=lambda row: row.objective)
        history: History = {"directions": [row.direction for row in directions]}
        trials: dict[int, dict[str, Any]] = {
            row.trial_id: {
                "state": row.state,
                "started": row.datetime_start and row.datetime_start.isoformat(),
                "completed": row.datetime_complete and row.datetime_complete.isoformat(),
                "values": [],
                "intermediate_values": [],
                **{part: {} for part in ("params", "distributions", *_ATTRIBUTES)},
            }
            for row in sorted(self._rows("trials", study_id), key=lambda row: row.number)
        }
        for part, suffix in _ATTRIBUTES.items():
            history[part] = {r.key: json.loads(r.value_json) for r in self._rows(f"study_{suffix}", study_id)}
            for row in self._rows(f"trial_{suffix}", study_id):
                trials[row.trial_id][part][row.key] = json.loads(row.value_json)
        for row in self._rows("trial_params", study_id):
            trials[row.trial_id]["params"][row.param_name] = row.param_value
            trials[row.trial_id]["distributions"][row.param_name] = json.loads(row.distribution_json)
        for row in sorted(self._rows("trial_values", study_id), key=lambda row: row.objective):
            trials[row.trial_id]["values"].append(_NOT_FINITE.get(row.value_type, row.value))
        for row in self._rows("trial_intermediate_values", study_id):
            value = _NOT_FINITE.get(row.intermediate_value_type, row.intermediate_value)
            trials[row.trial_id]["intermediate_values"].append([row.step, value])
        return history | {"trials": list(trials.values())}

    def write(self, name: str, history: History) -> None:
        """Make this the study's whole history."""
        if name in self.study_ids:
            self._empty(self.study_ids[name])
        else:
            self.study_ids[name] = self._insert("studies", study_name=name)
        study = {"study_id": self.study_ids[name]}
        rows: defaultdict[str, list[dict[str, Any]]] = defaultdict(list)
        for objective, direction in enumerate(history["directions"]):
            rows["study_directions"].append({**study, "objective": objective, "direction": direction})
        for part, suffix in _ATTRIBUTES.items():
            rows[f"study_{suffix}"] = _attribute_rows(study, history[part])
        for number, trial in enumerate(history["trials"]):
            trial_id = self._insert(
                "trials",
                **study,
                number=number,
                state=trial["state"],
                datetime_start=trial["started"] and datetime.fromisoformat(trial["started"]),
                datetime_complete=trial["completed"] and datetime.fromisoformat(trial["completed"]),
            )
            for table, parts in _trial_rows({"trial_id": trial_id}, trial).items():
                rows[table] += parts
        for table, parts in rows.items():
            if parts:
                self._connection.execute(insert(self._table(table)), parts)

    def delete(self, name: str) -> None:
        if (study_id := self.study_ids.pop(name, None)) is not None:
            self._empty(study_id)
            self._connection.execute(delete(self._table("studies")).filter_by(study_id=study_id))

    def _table(self, name: str) -> Table:
        return Table(name, self._metadata, autoload_with=self._connection)

    def _of_study(self, table: Table, study_id: int) -> Any:
        if "study_id" in table.c:
            return table.c.study_id == study_id
        trials = self._table("trials")
        return table.c.trial_id.in_(select(trials.c.trial_id).where(trials.c.study_id == study_id))

    def _rows(self, name: str, study_id: int) -> list[Any]:
        table = self._table(name)
        chosen = select(table).where(self._of_study(table, study_id)).order_by(*table.primary_key)
        return list(self._connection.execute(chosen))

    def _insert(self, table: str, **row: Any) -> int:
        key: Any = self._connection.execute(insert(self._table(table)), row).inserted_primary_key
        return int(key[0])

    def _empty(self, study_id: int) -> None:
        for name in (*_TRIAL_PARTS, "trials", "study_directions", *(f"study_{s}" for s in _ATTRIBUTES.values())):
            table = self._table(name)
            self._connection.execute(delete(table).where(self._of_study(table, study_id)))


def _trial_rows(owner: dict[str, int], trial: dict[str, Any]) -> dict[str, list[dict[str, Any]]]:
    distributions = {name: json.dumps(shape) for name, shape in trial["distributions"].items()}
    return {
        "trial_params": [
            {**owner, "param_name": name, "param_value": value, "distribution_json": distributions[name]}
            for name, value in trial["params"].items()
        ],
        "trial_values": [
            {**owner, "objective": objective, **_typed("value", value)}
            for objective, value in enumerate(trial["values"])
        ],
        "trial_intermediate_values": [
            {**owner, "step": step, **_typed("intermediate_value", value)}
            for step, value in trial["intermediate_values"]
        ],
        **{f"trial_{suffix}": _attribute_rows(owner, trial[part]) for part, suffix in _ATTRIBUTES.items()},
    }


def _attribute_rows(owner: dict[str, int], attributes: dict[str, Any]) -> list[dict[str, Any]]:
    return [{**owner, "key": key, "value_json": json.dumps(value)} for key, value in attributes.items()]


def _typed(column: str, value: float) -> dict[str, Any]:
    if math.isfinite(value):
        return {column: value, f"{column}_type": "FINITE"}
    return {column: None, f"{column}_type": "NAN" if math.isnan(value) else "INF_POS" if value > 0 else "INF_NEG"}
