// Sets a document that comes as JSON, so that none of its text is ever read as markup.
#let report = json("report.json")

#set document(title: report.title)
#set text(lang: report.lang, size: 10.5pt, font: ("Libertinus Serif", "DejaVu Sans"))
#set page(paper: "a4", margin: (x: 2.2cm, y: 2.3cm), footer: context text(8.5pt)[
  #report.footer #h(1em) #emph(report.simulated) #h(1fr) #counter(page).display("1 / 1", both: true)
])
#show heading.where(level: 1): set heading(numbering: "1.")
#show heading: set block(above: 1.5em, below: 0.9em)
#show regex("L/h|kgf/cm²"): box

#let numbers(it) = block(breakable: it.rows.len() > 24, above: 1.5em, below: 1.5em, {
  block(sticky: true, below: 0.6em, strong(it.title))
  set text(9.5pt, number-width: "tabular")
  table(
    columns: it.headings.len(),
    align: (column, row) => (if column == 0 or it.is_prose { left } else { right }) + (if row == 0 { bottom } else { top }),
    inset: (x: 6pt, y: 3.2pt),
    stroke: none,
    table.header(table.hline(), ..it.headings.map(strong), table.hline(stroke: 0.5pt)),
    ..it.rows.flatten(),
    table.hline(),
  )
  block(above: 0.6em, text(8.5pt, it.note))
})

#let picture(it) = block(breakable: false, {
  image(it.file, width: 100%)
  block(above: 0.3em, text(9pt, it.caption))
})

#let show-block(it) = if it.kind == "Table" {
  numbers(it)
} else if it.kind == "Gallery" {
  grid(columns: (1fr, 1fr), gutter: 1.2em, ..it.rows.map(picture))
} else {
  if it.title != "" { heading(level: 2, it.title) }
  if it.kind == "Points" { list(spacing: 0.9em, ..it.rows) } else { it.rows.map(show-block).join() }
}

#block(below: 1.2em, text(18pt, strong(report.title)))
#if report.simulated != none { block(stroke: 1pt, inset: 8pt, width: 100%, strong(report.simulated)) }
#for section in report.sections {
  heading(section.title)
  section.blocks.map(show-block).join()
}
