package io.github.deepsync.mappings

import io.github.deepsync.SyncFrom
import io.github.deepsync.Syncable
import io.github.deepsync.support.Contract
import io.github.deepsync.support.OnEachDatabase
import io.github.deepsync.support.Server
import jakarta.persistence.Entity
import jakarta.persistence.Id
import jakarta.persistence.ManyToOne
import org.assertj.core.api.Assertions.assertThat

/** Kotlin names the field and the getter of `isLit` alike, and an annotation may be on either. */
class KotlinTest : Contract() {
    @Entity(name = "Room")
    open class Room {
        @Id open var id = 1

        @get:Syncable open var isLit = false
    }

    @Entity(name = "Lamp")
    open class Lamp {
        @Id open var id = 1

        @field:Syncable open var isLit = false

        @get:SyncFrom @ManyToOne open var room: Room? = null
    }

    @OnEachDatabase(Server.H2)
    fun aBooleanWhoseNameStartsWithIsSyncs() {
        val room = Room()
        save(room, Lamp().also { it.room = room })

        edit(Room::class.java, 1) { it.isLit = true }

        assertThat(ids("lamp where is_lit")).containsExactly(1)
    }
}
