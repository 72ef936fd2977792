package io.github.deepsync.laws;

/** The name by which a program knows a row, whatever its id. */
record Row(EntityShape entity, int serial) {

    /** A row that the application's filter leaves out. */
    static final int THEIRS = 8;

    /** A row that the application's restriction leaves out too. */
    static final int BANNED = 9;

    /** Such rows get no links: what Hibernate does with a reference to a row that it cannot see is its own affair. */
    boolean isAloof() {
        return serial >= THEIRS;
    }

    String code() {
        return "code" + serial;
    }

    @Override
    public String toString() {
        return entity + "#" + serial;
    }
}
