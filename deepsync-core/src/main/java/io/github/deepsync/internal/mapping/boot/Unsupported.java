package io.github.deepsync.internal.mapping.boot;

/** A mapping that DeepSync cannot follow. It is a mistake only where an annotation asks DeepSync to. */
public final class Unsupported extends RuntimeException {

    private static final long serialVersionUID = 1L;

    public final String cause;
    public final String remedy;

    public Unsupported(String cause, String remedy) {
        super(cause);
        this.cause = cause;
        this.remedy = remedy;
    }

    /** Hibernate may throw at a mapping that is of no concern to DeepSync, and that must not stop the application. */
    public static Unsupported from(RuntimeException failure) {
        return failure instanceof Unsupported unsupported
                ? unsupported
                : new Unsupported(
                        "DeepSync cannot read this mapping (" + failure + ")",
                        "Simplify it, or remove the DeepSync annotation");
    }
}
