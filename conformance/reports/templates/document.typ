// The document arrives as JSON, and its strings are only ever shown, never parsed as markup.
#let data = json(bytes(sys.inputs.document))

// Steps by which the pages are set tighter, or looser if negative.
#let tight = int(sys.inputs.tight)
#let (top-margin, bottom-margin) = (17mm - tight * 1.5mm, 21mm - tight * 1.5mm)

#let muted = luma(64)
#let alarm = rgb("#96280a")
#let tones = (conforms: rgb("#1c5e3a"), fails: alarm, inconclusive: rgb("#7a5800"))
#let thin = 0.4pt + luma(110)
#let mono = "DejaVu Sans Mono"

// A long run without spaces may break anywhere, or it would leave the page.
#let words(string, longest: 30) = {
  show regex("\\S{" + str(longest) + ",}"): it => it.text.clusters().map(box).join()
  string
}
// Titles of standards, amounts with units and flags stay on one line.
#show regex("(" + sys.inputs.designation + ")[0-9][-0-9.:]{3,12}[0-9]|[0-9][0-9.,]{0,12} (°[CF]|kg/m³|кг/м³|%)|kg/m³|кг/м³|1/(MPa|МПа|kPa|кПа|°C)|--[a-z]{1,12}"): box
#let styled(string, style) = {
  if style == "code" { text(font: mono, size: 7.3pt, words(string, longest: 65)) }
  else if style == "strong" { strong(words(string)) }
  else if style == "alarm" { text(fill: alarm, strong(words(string))) }
  else if style == "note" { text(size: 9pt, fill: muted, words(string)) }
  else { words(string) }
}

#set document(title: data.title, author: if data.author == "" { () } else { data.author })
#set text(font: "Libertinus Serif", size: 10.5pt - tight * 0.25pt, lang: data.lang, hyphenate: false, ligatures: false)
#set par(leading: 0.55em - tight * 0.025em, spacing: 0.8em)
#set list(indent: 0pt, body-indent: 0.6em, marker: [–], spacing: 0.6em)
#set page(
  paper: "a4",
  margin: (left: 22mm, right: 14mm, top: top-margin, bottom: bottom-margin),
  footer: context {
    set text(size: 8.5pt, fill: muted)
    let position = sys.inputs.page-form
      .replace("{page}", str(counter(page).get().first()))
      .replace("{pages}", str(counter(page).final().first()))
    grid(columns: (1fr, auto), column-gutter: 1em, words(data.title), position)
  },
)
#show heading.where(level: 1): set text(size: 12.5pt)
#show heading.where(level: 2): set text(size: 11pt)
#show heading.where(level: 3): set text(size: 10.5pt, style: "italic")
#show heading: set block(above: 1.35em, below: 0.75em)

#let cover(it) = align(center, {
  if it.issuer != "" {
    block(width: 100%, inset: (bottom: 0.6em), stroke: (bottom: 0.6pt), below: 1.3em, words(it.issuer))
  }
  block(below: 0.9em, text(size: 16pt, title(words(it.text))))
  block(below: 1.5em, words(it.subtitle))
})
#show title: set text(size: 16pt)

#let long(string) = string.clusters().len() > 700
#let fields(it) = block(above: 0.9em, below: 1.1em, breakable: not it.short, sticky: it.leads_on, grid(
  columns: (35%, 1fr),
  column-gutter: 0.8em,
  row-gutter: 0.85em - tight * 0.07em,
  ..it.rows.map(((label, value, style)) => (
    grid.cell(breakable: long(value), text(fill: muted, label)),
    grid.cell(breakable: long(value), if value == "" {
      box(width: 100%, height: 0.9em, outset: (bottom: 1.5pt), stroke: (bottom: thin))
    } else { styled(value, style) }),
  )).flatten(),
))

#let records(it) = {
  set text(size: 8.8pt, number-width: "tabular")
  set par(leading: 0.42em)
  let count = it.columns.len()
  let side(place) = if it.columns.at(place).numeric { right } else { left }
  let padded(place) = {
    let after-number = place > 0 and it.columns.at(place - 1).numeric and not it.columns.at(place).numeric
    (left: if after-number { 6pt } else { 2.5pt }, right: 2.5pt, y: 3.4pt - tight * 0.25pt)
  }
  let record(row) = {
    let height = if row.remark == "" { 1 } else { 2 }
    // An empty cell of no width spans a row and its remark, and so keeps them on one page.
    (table.cell(rowspan: height, breakable: false, inset: 0pt, none),)
    row.cells.enumerate().map(((place, cell)) => table.cell(
      align: side(place), inset: padded(place), styled(cell.text, cell.style),
    ))
    if height == 2 {
      let remark = text(size: 8.2pt, fill: muted, words(row.remark, longest: 60))
      (table.cell(colspan: count, inset: (x: 2.5pt, top: 0.6pt, bottom: 3.6pt), remark),)
    }
    (table.hline(stroke: 0.3pt + luma(185)),)
  }
  block(above: 0.9em, below: 0.9em, breakable: not it.short, sticky: it.leads_on, table(
    columns: (0pt, ..it.columns.map(column => column.width * 1fr)),
    stroke: none,
    table.header(
      table.hline(stroke: 0.8pt),
      table.cell(inset: 0pt, none),
      ..it.columns.enumerate().map(((place, column)) => table.cell(
        align: side(place) + bottom, inset: padded(place), text(size: 8.2pt, strong(column.head)),
      )),
      table.hline(stroke: 0.5pt),
    ),
    ..for group in it.groups {
      if group.title != "" {
        let name = strong(words(group.title, longest: 60))
        (table.header(level: 2, table.cell(colspan: count + 1, fill: luma(236), inset: (x: 2.5pt, y: 3.4pt), name)),)
      }
      group.rows.map(record).flatten()
    },
    table.hline(stroke: 0.8pt),
  ))
}

#let verdict(it) = block(
  width: 100%,
  above: 1.3em,
  inset: (x: 11pt, y: 10pt),
  stroke: (left: 4.5pt + tones.at(it.verdict), rest: 0.6pt + tones.at(it.verdict)),
  {
    block(text(size: 15pt, fill: tones.at(it.verdict), tracking: 0.02em, strong(it.word)))
    for sentence in it.sentences { block(words(sentence)) }
    set text(size: 9.8pt)
    for (label, items) in it.lists {
      block(above: 1em, below: 0.6em, sticky: true, strong(label))
      list(..items.map(words))
    }
  },
)

#let pictures(it) = {
  let drawn = it.drawings.map(drawing => image(bytes(drawing.svg), format: "svg", alt: drawing.description))
  let rows = grid(columns: calc.min(2, drawn.len()), column-gutter: 6pt, row-gutter: 4pt, ..drawn)
  block(below: 0.6em, sticky: it.leads_on, rows)
}

#let signatures(it) = block(breakable: false, above: 2.4em, for (role, name) in it.signers {
  block(above: 2.4em, grid(
    columns: (21%, 21%, 1fr, 14%),
    column-gutter: 1em,
    inset: (y: 3pt),
    align: (x, y) => (if x == 0 { left } else { center }) + bottom,
    stroke: (x, y) => if x > 0 and y == 0 { (bottom: thin) },
    role, none, words(name), none,
    none, ..it.captions.map(caption => text(size: 8pt, fill: muted, caption)),
  ))
})

#for it in data.blocks {
  if it.kind == "title" { cover(it) }
  else if it.kind == "heading" { heading(level: it.level, words(it.text, longest: 60)) }
  else if it.kind == "paragraph" {
    set text(size: 9pt) if it.style == "note"
    block(sticky: it.leads_on, par(styled(it.text, it.style)))
  }
  else if it.kind == "listing" {
    set text(font: mono, size: 7.8pt)
    let lines = it.lines.map(words.with(longest: 60)).join(linebreak())
    block(width: 100%, fill: luma(242), inset: 5pt, breakable: false, sticky: it.leads_on, above: 7pt, below: 9pt, lines)
  }
  else if it.kind == "bullets" { block(list(..it.items.map(words))) }
  else if it.kind == "fields" { fields(it) }
  else if it.kind == "table" { records(it) }
  else if it.kind == "verdictbox" { verdict(it) }
  else if it.kind == "pictures" { pictures(it) }
  else if it.kind == "signatures" { signatures(it) }
}
#if data.end_mark != "" {
  block(width: 100%, above: 1.6em, inset: (top: 0.6em), stroke: (top: 0.6pt), align(center, emph(data.end_mark)))
}
// Only the settled layout can fail this. The caller then sets the pages otherwise.
#context {
  let end = here().position()
  let filled = (end.y - top-margin) / (page.height - top-margin - bottom-margin)
  assert(end.page == 1 or filled >= float(sys.inputs.least-filled), message: sys.inputs.nearly-empty)
}
