package io.github.deepsync.internal.check;

import io.github.deepsync.SchemaFinding;
import io.github.deepsync.internal.keys.Lists;
import java.util.List;

/**
 * The outcome of a check.
 *
 * @param product the database that the statements are for
 * @param foundNoTable whether all the tables are somewhere else, or yet to be created
 */
public record Migration(List<SchemaFinding> findings, String product, boolean foundNoTable) {

    /** A sentence, and then lines that are all SQL or comments, so that they can be pasted as one. */
    public String describe() {
        StringBuilder text = new StringBuilder("The schema lacks what DeepSync needs."
                + (Lists.all(findings, finding -> finding.sql().isEmpty())
                        ? ""
                        : " Put the lines below into a migration for " + product + ".")
                + "\n");
        for (SchemaFinding finding : findings) {
            text.append("\n-- ")
                    .append(finding.message().replaceAll("\\R|\\p{Cntrl}", " "))
                    .append('\n');
            finding.sql().forEach(statement -> text.append(statement).append(";\n"));
        }
        if (Lists.any(findings, SchemaFinding::needsRepair)) {
            text.append(
                    "\n-- Once this has run, call DeepSync.repair(). Until then, the existing rows hold wrong values.\n");
        }
        return text.toString();
    }
}
