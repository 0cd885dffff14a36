// Lays out the document that pdf.py describes in document.json. Its texts stay strings: never `eval`.
#let doc = json("document.json")

#let (ink, muted, navy, danger) = ("#17242e", "#55646f", "#12344d", "#b3261e").map(rgb)
#let (tint, blush) = ("#eef2f5", "#fdecea").map(rgb)
#let hairline = 0.4pt + rgb("#b9c4cc")

// The font has one weight, so bold is an outline.
#let bold(body, fill: ink, size: 1em) = text(size: size, fill: fill, stroke: 0.028em + fill, body)
#let quiet(body) = text(fill: muted, size: 0.92em, body)

// Breaks a word that is wider than its place. Chinese breaks anywhere as it is.
#let long-word = regex("[^\s\p{Han}、，。；：（）]{8,}")
#let fit(words) = if words.contains(long-word) {
  layout(place => {
    show long-word: word => context {
      if measure(word).width <= place.width { word } else { word.text.clusters().map(box).join() }
    }
    words
  })
} else { words }

// What is longer may not fit on one page, and so must be allowed to run on to the next.
#let is-long(..cells) = cells.pos().any(c => type(c) == str and (c.len() > 500 or c.matches("\n").len() > 8))

#let badge(grade, width: auto) = {
  let (fill, on-fill) = doc.colours.at(grade.level).map(rgb)
  box(
    fill: fill, width: width, radius: 1.5pt, inset: (x: 0.45em), outset: (y: 0.26em),
    align(center, bold(fill: on-fill, grade.mark)),
  )
}

#let value(cell) = {
  if type(cell) == str { fit(cell) } else if "mark" in cell { badge(cell) } else { bold(fill: danger, cell.alarm) }
}

#let paragraph(it) = {
  if it.style == "heading" {
    heading(level: 2, it.text)
  } else if it.style == "alarm" {
    block(width: 100%, fill: blush, stroke: (left: 2.5pt + danger), inset: 7pt, bold(fill: danger, fit(it.text)))
  } else {
    block(if it.style == "note" { quiet(fit(it.text)) } else { fit(it.text) })
  }
}

#let facts(it) = table(
  columns: (31mm, 1fr) * 2, stroke: hairline, inset: 5pt,
  fill: (x, _) => if calc.even(x) { tint },
  ..it.pairs.map(((label, cell)) => (quiet(label), value(cell))).flatten(),
)

#let tiles(it) = block(breakable: false, grid(
  columns: (1fr,) * it.tiles.len(), stroke: hairline, inset: 7pt,
  ..it.tiles.map(((label, cell, note)) => stack(
    spacing: 8pt,
    quiet(label),
    text(size: 17pt, if type(cell) == str { bold(fill: navy, cell) } else { value(cell) }),
    text(size: 8pt, fit(note)),
  )),
))

#let strip(it) = {
  set text(size: 8pt)
  grid(
    columns: (1fr,) * 12, column-gutter: 2pt, row-gutter: 9pt, align: center + bottom,
    ..it.places.map(((place, grade)) => block(
      breakable: false, stack(spacing: 5pt, fit(place), badge(grade, width: 100%)),
    )),
  )
}

#let listing(it) = {
  set text(size: 8pt)
  set par(leading: 0.5em)
  let columns = if it.is_register { it.columns.slice(0, -1) } else { it.columns }
  let count = columns.len()
  let sides = columns.map(((_, _, side)) => (left: left, center: center, right: right).at(side))
  let row(cells) = {
    let cell = table.cell.with(breakable: is-long(..cells))
    let remarks = if it.is_register { cells.last() } else { "" }
    // The first cell spans the row and its remarks, which keeps them on one page.
    (cell(rowspan: if remarks == "" { 1 } else { 2 }, value(cells.first())),)
    cells.slice(1, count).map(each => cell(value(each)))
    if remarks != "" {
      let under = cell.with(colspan: count - 1, align: left, stroke: (top: none), inset: (top: 1.5pt))
      (under(quiet(fit(remarks))),)
    }
  }
  let after-numbers(x) = x > 0 and sides.slice(x - 1, x + 1) == (right, left)
  let short = it.rows.len() <= 12 and not is-long(..it.rows.flatten()) and not it.is_register
  block(breakable: not short, table(
    columns: columns.map(((_, width, _)) => width * 1fr),
    align: sides,
    stroke: (_, _) => (top: hairline),
    inset: (x, _) => (left: if after-numbers(x) { 7pt } else { 3pt }, right: 3pt, y: 4.2pt),
    table.header(..columns.map(((label, ..)) => table.cell(fill: navy, text(fill: white, label)))),
    ..it.rows.map(row).flatten(),
    ..it.total.map(cell => table.cell(fill: tint, bold(value(cell)))),
    table.hline(stroke: hairline),
  ))
}

#let pictures(it) = {
  set text(size: 8pt)
  let picture((file, title, caption)) = grid.cell(breakable: is-long(caption), stack(
    spacing: 5pt,
    box(width: 100%, height: 61mm, fill: tint, align(center + horizon, {
      if file == none { text(fill: danger, doc.words.missing) } else {
        image(file, width: 100%, height: 100%, fit: "contain")
      }
    })),
    bold(fit(title)),
    fit(caption),
  ))
  grid(columns: (1fr, 1fr), column-gutter: 7mm, row-gutter: 4.5mm, ..it.pictures.map(picture))
}

#let signatures(it) = block(breakable: false, above: 14pt, grid(
  columns: (1fr,) * it.signers.len(), stroke: hairline, inset: 7pt,
  ..it.signers.map(((role, _)) => grid.cell(fill: tint, bold(role))),
  ..it.signers.map(((_, name)) => grid(
    columns: (auto, 1fr), column-gutter: 5pt, align: bottom,
    inset: (_, y) => (top: (8pt, 36pt, 16pt).at(y), bottom: 3pt),
    stroke: (x, _) => if x == 1 { (bottom: 0.5pt + ink) },
    ..doc.words.lines.map(quiet).zip((fit(name), none, none)).flatten(),
  )),
))

#let layouts = (
  paragraph: paragraph, facts: facts, tiles: tiles, strip: strip, table: listing,
  pictures: pictures, signatures: signatures,
)

#set document(title: doc.title + " " + doc.reference)
#set text(font: "Noto Sans TC", size: 9pt, fill: ink, fallback: false, ligatures: false)
#set text(lang: "zh", region: "TW") if doc.chinese
// The font's quotation marks are as wide as Chinese characters, unless it is asked.
#show regex("[“”‘’]"): set text(features: ("pwid",))
#set par(leading: 0.62em)
#set block(spacing: 9pt)
#set heading(numbering: (..levels) => if levels.pos().len() == 1 { str(levels.at(0)) })
#show heading.where(level: 1): it => block(
  width: 100%, above: 20pt, below: 10pt, sticky: true, inset: (bottom: 5pt), stroke: (bottom: 0.8pt + navy),
  bold(fill: navy, size: 12.5pt, counter(heading).display() + h(0.7em) + it.body),
)
#show heading.where(level: 2): it => block(above: 15pt, below: 7pt, sticky: true, bold(fill: navy, size: 10pt, it.body))

#set page(
  paper: "a4",
  margin: (x: 16mm, top: 23mm, bottom: 19mm),
  header: grid(
    columns: (1fr, auto), column-gutter: 8pt, align: horizon,
    text(size: 8pt, fill: muted, fit(doc.reference)),
    doc.marks.map(mark => box(stroke: 0.9pt + danger, inset: 4pt, bold(fill: danger, mark))).join(h(4pt)),
  ),
  footer: context {
    set text(size: 8pt, fill: muted)
    let numbered = doc.words.page.replace("{page}", str(here().page()))
    [#doc.title · #doc.words.printed #h(1fr) #numbered.replace("{pages}", str(counter(page).final().first()))]
  },
  background: rotate(-35deg, text(size: 46pt, fill: rgb("#faefee"), align(center, doc.marks.join("\n")))),
)

#stack(
  spacing: 11pt,
  text(size: 11pt, fill: muted, fit(doc.owner)),
  bold(fill: navy, size: 22pt, doc.title),
  text(size: 14pt, fit(doc.subject)),
  v(4pt),
)
#facts(doc.facts)

#for section in doc.sections {
  let body = heading(section.title) + for (at, each) in section.blocks.enumerate() {
    let next = section.blocks.at(at + 1, default: (kind: none))
    let leads-in = each.kind == "paragraph" and next.kind in ("table", "strip")
    let set-out = layouts.at(each.kind)(each)
    if leads-in and each.style != "heading" { block(sticky: true, set-out) } else { set-out }
  }
  if section.blocks.any(each => each.kind == "signatures") {
    // Signatures stay on the page of what they sign, if that fits on one.
    block(above: 20pt, layout(sheet => {
      block(breakable: measure(body, width: sheet.width).height > sheet.height * 0.9, body)
    }))
  } else { body }
}
