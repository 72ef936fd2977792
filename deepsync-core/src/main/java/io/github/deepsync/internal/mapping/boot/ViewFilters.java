package io.github.deepsync.internal.mapping.boot;

import io.github.deepsync.Deleted;
import io.github.deepsync.internal.hiding.View;
import java.util.Map;
import org.hibernate.boot.ResourceStreamLocator;
import org.hibernate.boot.spi.AdditionalMappingContributions;
import org.hibernate.boot.spi.AdditionalMappingContributor;
import org.hibernate.boot.spi.InFlightMetadataCollector;
import org.hibernate.boot.spi.MetadataBuildingContext;
import org.hibernate.engine.spi.FilterDefinition;

/** Defines the filters of {@link View}, which Hibernate takes only this early. Nothing uses them unless DeepSync is on. */
public final class ViewFilters implements AdditionalMappingContributor {

    @Override
    public void contribute(
            AdditionalMappingContributions contributions,
            InFlightMetadataCollector metadata,
            ResourceStreamLocator resources,
            MetadataBuildingContext context) {
        if (metadata.getEntityBindings().stream()
                .anyMatch(entity -> !new Annotations(entity).with(Deleted.class).isEmpty())) {
            View.filters().forEach(name -> metadata.addFilterDefinition(new FilterDefinition(name, "1 = 1", Map.of())));
        }
    }
}
