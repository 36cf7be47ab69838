package org.khpool.validation.table;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.khpool.studies.InputException;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.ext.DefaultHandler2;

/** Reads chosen elements of an XML document. A DOCTYPE is refused, so no entity is ever read. */
public final class Xml {
  private static final int DEEPEST = 100;

  /** An element, with its names stripped of their namespaces. */
  public static final class Element {
    private final String name;
    private final int line;
    private final Map<String, String> attributes = new HashMap<>();
    private final List<Element> children = new ArrayList<>();
    private final StringBuilder text = new StringBuilder();

    private Element(String name, int line) {
      this.name = name;
      this.line = line;
    }

    public String name() {
      return name;
    }

    public int line() {
      return line;
    }

    /** Returns the attribute's value, which is empty if it is absent. */
    public String attribute(String key) {
      return attributes.getOrDefault(key, "");
    }

    public List<Element> children() {
      return children;
    }

    public List<Element> children(String childName) {
      return children.stream().filter(child -> child.name.equals(childName)).toList();
    }

    /** Returns all the text inside, without markup. */
    public String text() {
      return text.toString();
    }

    /** Returns the text of the first child of this name, which is empty if there is none. */
    public String text(String childName) {
      return children(childName).stream().findFirst().map(Element::text).orElse("");
    }
  }

  private Xml() {}

  /**
   * Hands over each outermost element with one of these names, and keeps nothing else in memory.
   *
   * @return the name of the root element
   */
  public static String read(byte[] bytes, Set<String> wanted, Consumer<Element> use) {
    return read(new InputSource(new ByteArrayInputStream(bytes)), wanted, use);
  }

  /** Reads a document that is decoded already, whatever encoding it declares. */
  public static String read(String text, Set<String> wanted, Consumer<Element> use) {
    return read(new InputSource(new StringReader(text)), wanted, use);
  }

  private static String read(InputSource source, Set<String> wanted, Consumer<Element> use) {
    Collector collector = new Collector(wanted, use);
    try {
      parser(collector).parse(source, collector);
      return collector.root;
    } catch (SAXParseException broken) {
      throw new InputException(
          "The XML is damaged or cut short at line "
              + broken.getLineNumber()
              + ". Export it again");
    } catch (SAXException | IOException broken) {
      throw new InputException("The XML is damaged, or not in the encoding that it declares");
    }
  }

  private static SAXParser parser(Collector collector) {
    try {
      SAXParserFactory factory = SAXParserFactory.newDefaultNSInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      SAXParser parser = factory.newSAXParser();
      parser.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
      parser.setProperty("http://xml.org/sax/properties/lexical-handler", collector);
      return parser;
    } catch (ParserConfigurationException | SAXException unsupported) {
      throw new IllegalStateException(unsupported);
    }
  }

  private static final class Collector extends DefaultHandler2 {
    private final Set<String> wanted;
    private final Consumer<Element> use;
    private final Deque<Element> open = new ArrayDeque<>();
    private @Nullable Locator locator;
    private String root = "";

    Collector(Set<String> wanted, Consumer<Element> use) {
      this.wanted = wanted;
      this.use = use;
    }

    @Override
    public void setDocumentLocator(Locator value) {
      locator = value;
    }

    /** The parser calls this before it reads any declaration. */
    @Override
    public void startDTD(String name, String publicId, String systemId) {
      throw new InputException(
          "The XML has a DOCTYPE, whose entities could draw in other files. RevMan and Excel write none, so it is not read");
    }

    @Override
    public void startElement(String uri, String name, String qualified, Attributes attributes) {
      if (root.isEmpty()) {
        root = name;
      }
      if (open.isEmpty() && !wanted.contains(name)) {
        return;
      }
      if (open.size() >= DEEPEST) {
        throw new InputException("The XML is nested over " + DEEPEST + " levels deep");
      }
      Element element = new Element(name, locator == null ? 0 : locator.getLineNumber());
      for (int i = 0; i < attributes.getLength(); i++) {
        element.attributes.put(attributes.getLocalName(i), attributes.getValue(i));
      }
      open.push(element);
    }

    @Override
    public void characters(char[] characters, int start, int length) {
      if (!open.isEmpty()) {
        open.getFirst().text.append(characters, start, length);
      }
    }

    @Override
    public void endElement(String uri, String name, String qualified) {
      if (open.isEmpty()) {
        return;
      }
      Element element = open.pop();
      if (open.isEmpty()) {
        use.accept(element);
      } else {
        open.getFirst().children.add(element);
        open.getFirst().text.append(element.text);
      }
    }
  }
}
