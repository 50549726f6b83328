// @ts-check
// A campaign's report and its files.
import { _, html, lang, start } from "../core/ui.js";

export const reportPath = (campaign) => `/api/campaigns/${campaign}/report?lang=${lang}`;

/** A campaign has no report until one of its trials is finished. */
export function Downloads({ campaign, hasReport }) {
  const report = reportPath(campaign);
  const exportLink = html`<a class="button" href="/api/campaigns/${campaign}/files?lang=${lang}" download>${_("Export")}</a>`;
  if (!hasReport) return html`<div class="row">${exportLink}</div>`;

  return html`
    <div class="row"><a class="button primary" href=${report}>${_("Report")}</a>${exportLink}</div>
    <div class="row">
      ${start.pdf && html`<a class="button" href="${report}&format=pdf" download>PDF</a>`}
      <a class="button" href="${report}&format=xlsx" download>${_("Workbook")}</a>
    </div>
  `;
}
