/** The documents that GraphiQL opens with. A tab's title is its operation's name. */
export const GRAPHIQL_TABS: readonly string[] = [
  `# Press the play button, then try the next tabs.
# Add table: "name" to work on another table.
mutation AddRows {
  ada: addRow(
    rowId: "1"
    columns: { name: "Ada", team: "red", score: 36 }
  ) { version }
  bo: addRow(
    rowId: "2"
    columns: { name: "Bo", team: "blue", score: 52 }
  ) { version }
  cy: addRow(
    rowId: "3"
    columns: { name: "Cy", team: "red", score: 41 }
  ) { version }
}
`,
  `mutation SortBy {
  sortBy(column: "score", ascending: false) {
    rows {
      line
    }
  }
}
`,
  `mutation FilterWhere {
  filterWhere(column: "team", value: "red") {
    count
    rows {
      line
    }
  }
}
`,
  `query GetView {
  getView
}
`,
  `mutation ClearFilters {
  clearFilters {
    count
  }
}
`,
  `# Start this, then run the mutations
# in a second browser window.
subscription Watch {
  view {
    count
    rows(limit: 10) {
      line
    }
  }
}
`,
  `query Tables {
  tables {
    name
    count
    columns {
      name
      type
    }
  }
}
`,
];
