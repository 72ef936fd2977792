package io.github.deepsync.sample;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.sample.model.DiamondRepository;
import io.github.deepsync.sample.model.Site;
import io.github.deepsync.sample.model.SiteRepository;
import io.github.deepsync.sample.model.User;
import io.github.deepsync.sample.model.UserRepository;
import java.net.CookieManager;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.test.context.ActiveProfiles;

@SpringBootTest(
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
        properties = "logging.level.io.github.deepsync=warn")
@ActiveProfiles("web")
class PlaygroundTest {

    private final HttpClient browser = HttpClient.newBuilder()
            .cookieHandler(new CookieManager())
            .followRedirects(HttpClient.Redirect.NORMAL)
            .build();

    @LocalServerPort
    int port;

    @Autowired
    SiteRepository sites;

    @Autowired
    UserRepository users;

    @Autowired
    DiamondRepository diamonds;

    @Test
    void aPreviewShowsWhatTheActionThenDoes() throws Exception {
        String form = "action=DEACTIVATE&row=Site-" + sites.getByName("Alpha").getId();

        assertThat(post(form + "&preview=true"))
                .contains("Nothing was saved", "would change", "<b>held back</b>", "update posts");
        assertThat(users.getByName("ben").isActive()).isTrue();

        assertThat(post(form)).contains("<b>changed</b>", "<b>held back</b>", "1 updated (active = false)");
        assertThat(users.getByName("ben").isActive()).isFalse();
        assertThat(post(form)).contains("has changed since");
    }

    @Test
    void aPriceIsCheckedAndThenReachesItsRings() throws Exception {
        String form = "action=REPRICE&row=Diamond-" + diamonds.getByName("Oval").getId();

        assertThat(post(form + "&price=1e999")).contains("is no price");
        assertThat(post(form + "&price=36.50")).contains("71.50");
    }

    @Test
    void namesStayText() throws Exception {
        Site site = sites.save(new Site("<script>\"x"));

        assertThat(post("action=DELETE&row=Site-" + site.getId()))
                .contains("&lt;script&gt;&quot;x")
                .doesNotContain("<script>");
    }

    @Test
    void theTrashListsWhatWasDeletedAndARowUnderItCannotComeBackAlone() throws Exception {
        Site site = sites.save(new Site("Gamma"));
        User user = users.save(new User("cy", site));

        assertThat(post("action=DELETE&row=Site-" + site.getId()))
                .contains("Restore Site Gamma from the trash")
                .doesNotContain("Restore User cy from the trash");
        assertThat(post("action=RESTORE&row=User-" + user.getId()))
                .contains("Restore Site [" + site.getId() + "] first");
        assertThat(post("action=RESTORE&row=Site-" + site.getId())).doesNotContain("Restore Site Gamma from the trash");
    }

    @Test
    void anotherSitesPageCannotChangeRows() throws Exception {
        HttpRequest request = form("action=DELETE&row=Site-"
                        + sites.getByName("Beta").getId())
                .header("Sec-Fetch-Site", "cross-site")
                .build();

        assertThat(browser.send(request, HttpResponse.BodyHandlers.ofString()).statusCode())
                .isEqualTo(403);
        assertThat(sites.getByName("Beta").isDeleted()).isFalse();
    }

    @Test
    void theActuatorServesTheGraph() throws Exception {
        assertThat(send(to("/actuator/deepsync"))).contains("\"via\":\"Site.users\"");
        assertThat(send(to("/actuator/deepsync/mermaid"))).startsWith("flowchart LR");
    }

    private String post(String fields) throws Exception {
        return send(form(fields));
    }

    private String send(HttpRequest.Builder request) throws Exception {
        return browser.send(request.build(), HttpResponse.BodyHandlers.ofString())
                .body();
    }

    private HttpRequest.Builder form(String fields) {
        return to("/").header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(fields));
    }

    private HttpRequest.Builder to(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
    }
}
