package io.github.deepsync.internal.mapping;

import io.github.deepsync.Deleted;
import io.github.deepsync.internal.hiding.View;
import org.hibernate.boot.ResourceStreamLocator;
import org.hibernate.boot.spi.AdditionalMappingContributions;
import org.hibernate.boot.spi.AdditionalMappingContributor;
import org.hibernate.boot.spi.InFlightMetadataCollector;
import org.hibernate.boot.spi.MetadataBuildingContext;
import org.hibernate.mapping.FetchProfile;
import org.hibernate.mapping.MetadataSource;

/** Defines the fetch profiles of {@link View}, which Hibernate takes only this early. Nothing uses them unless DeepSync is on. */
public final class ViewProfiles implements AdditionalMappingContributor {

    @Override
    @SuppressWarnings({"deprecation", "removal"}) // A profile cannot be made without its source.
    public void contribute(
            AdditionalMappingContributions contributions,
            InFlightMetadataCollector metadata,
            ResourceStreamLocator resources,
            MetadataBuildingContext context) {
        if (metadata.getEntityBindings().stream()
                .anyMatch(entity -> !new Annotations(entity).with(Deleted.class).isEmpty())) {
            View.profiles().forEach(name -> metadata.addFetchProfile(new FetchProfile(name, MetadataSource.OTHER)));
        }
    }
}
