// @ts-check
// Evaluates one sheet of catches, with no set-up. A refusal names the field or the tap that settles it.
import { _, html, useState } from "../core/ui.js";
import {
  Changes,
  Groups,
  NO_CHOICES,
  withChange,
  withField,
  withFile,
  withGroupTapped,
  withoutChange,
} from "../sheet/choices.js";
import { Fields } from "../sheet/fields.js";
import { Grid } from "../sheet/grid.js";
import { Figures, Outcome, Remarks } from "../sheet/outcome.js";
import { useReading } from "../sheet/reading.js";

function FileChooser({ file, onFile }) {
  const choose = (event) => {
    const [chosen] = event.target.files;
    if (chosen) onFile(chosen);
    // An empty input lets the same file be chosen again after it has been edited.
    event.target.value = "";
  };
  return html`
    <div class="card sheet-file">
      <div class="spread">
        <b>${file?.name ?? "CSV, xlsx, xls, ods"}</b>
        <label class="button ${file ? "" : "primary"}">
          ${_("Choose a sheet")}<input class="unseen" type="file" name="file" onChange=${choose} />
        </label>
      </div>
    </div>
  `;
}

export function Sheet() {
  const [choices, setChoices] = useState(NO_CHOICES);
  const { result, error, explanation, isOutdated } = useReading(choices);

  const chooseFile = (file) => setChoices((old) => withFile(old, file));
  const fillField = (name, text) => setChoices((old) => withField(old, name, text));
  const changeRole = (change) => setChoices((old) => withChange(old, change));
  const undo = (target) => setChoices((old) => withoutChange(old, target));
  const evaluateAgain = () => setChoices((old) => ({ ...old }));
  const refusal = isOutdated ? null : explanation?.refusal;
  const tapGroup = (name) => setChoices((old) => withGroupTapped(old, name, refusal));

  const needsFields = Boolean(error) || result?.mean_lph === null;
  return html`
    <h1>${_("Evaluate a sheet of catches")}</h1>
    <${FileChooser} file=${choices.file} onFile=${chooseFile} />
    ${choices.file && html`<${Outcome} result=${result} error=${error} isOutdated=${isOutdated} />`}
    <${Groups} names=${explanation?.groups ?? []} chosen=${choices.groups} onTap=${tapGroup} />
    ${result && html`<${Figures} result=${result} isOutdated=${isOutdated} />`}
    ${explanation && html`<${Grid} explanation=${explanation} isOutdated=${isOutdated} onChange=${changeRole} />`}
    <${Changes} changes=${choices.changes} onUndo=${undo} />
    <${Fields} texts=${choices.fields} areNeeded=${needsFields} onText=${fillField} onSubmit=${evaluateAgain} />
    ${result && html`<${Remarks} result=${result} isOutdated=${isOutdated} />`}
  `;
}
